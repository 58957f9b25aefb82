#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace telemesh {

struct ImageSize {
  int width = 0;
  int height = 0;
};

/// The part that a camera plays on a sync cable.
enum class SyncRole : std::uint8_t { kAlone, kMaster, kSubordinate };

/// What "DRIVER[:WHICH][,KEY=VALUE]..." asks for. What is absent is the driver's to choose.
struct DeviceRequest {
  /// As it was typed, for messages.
  std::string source;
  std::string which;
  std::optional<ImageSize> depth;
  std::optional<ImageSize> color;
  bool wants_color = true;
  int fps = 30;
  SyncRole sync = SyncRole::kAlone;
  /// Of a subordinate, after its master.
  int delay_us = 0;

  /// Whether `which` names a file with this extension. Throws InputError if that is not there.
  [[nodiscard]] bool names_file(std::string_view extension) const;

  /// `which` as a place in the library's list, unless it is long enough for a serial number.
  [[nodiscard]] std::optional<int> index() const;
};

/// Throws InputError for a bad value, or a key that is not among `keys`.
DeviceRequest parse_device_request(const std::string& source,
                                   std::span<const std::string_view> keys);

}  // namespace telemesh
