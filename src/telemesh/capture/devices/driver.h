#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/capture/device.h"
#include "telemesh/capture/devices/device_request.h"
#include "telemesh/capture/devices/shared_library.h"

namespace telemesh {

struct FoundCamera {
  /// What follows the colon in a source.
  std::string which;
  std::string model;
};

/// How one vendor's library is found and used. Each driver declares for itself what it calls, so
/// that no library is needed to build it.
struct Driver {
  std::string_view name;
  std::string_view models;
  /// Tried in order, unless the environment's `variable` gives a path.
  std::vector<std::string> files;
  std::string_view variable;
  std::string_view install;
  /// The keys that a source may give.
  std::vector<std::string_view> settings;
  std::vector<FoundCamera> (*list)(const SharedLibrary&);
  std::unique_ptr<Device> (*open)(const SharedLibrary&, const DeviceRequest&);
};

template <typename Kind>
std::unique_ptr<Device> open_vendor_device(const SharedLibrary& library,
                                           const DeviceRequest& request) {
  return std::make_unique<Kind>(library, request);
}

Driver openni2_driver();
Driver freenect_driver();
Driver realsense_driver();
Driver freenect2_driver();
Driver k4a_driver();

}  // namespace telemesh
