#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "telemesh/capture/device.h"
#include "telemesh/core/progress.h"
#include "telemesh/network/room_client.h"

namespace telemesh {

struct NodeOptions {
  /// The camera's. If empty, the device's own, or else this machine's.
  std::string name = {};
  /// Gets a folder for each take.
  std::filesystem::path folder = "node-takes";
  /// Deletes a recording once the master has it, checked.
  bool frees_gathered = false;
  /// For colour that the device does not compress itself.
  int jpeg_quality = 85;
  /// The least time from exposure to delivery. It matters only between cameras of different models.
  std::int64_t latency_us = 0;
};

/// Filled in as the node goes, so that it also holds after an interruption.
struct NodeReport {
  std::uint64_t captured = 0;
  std::uint64_t dropped = 0;
  std::uint64_t sent = 0;
  std::uint64_t unsent = 0;
  std::uint64_t recorded = 0;
  /// Frames that were packed, and the time that went into packing, recording and queueing them.
  std::uint64_t handled = 0;
  double handling_ms = 0;
  double drift_ppm = 0;
};

/// Opens the node's source. A source that plays frames can go by `master_now_us`.
using DeviceOpener =
    std::function<std::unique_ptr<Device>(std::function<std::int64_t()> master_now_us)>;

/// Stamps a device's frames with the master's time, and sends and records them as the master
/// orders. It returns once the device has ended and its last take is gathered; to stop it sooner,
/// throw from `progress`. Throws InputError if the device fails or the master refuses the node. A
/// recording that was under way is whole in any case, and goes on when the node is started again.
void run_node(const DeviceOpener& open, const ClientOptions& client, const NodeOptions& options,
              Progress& progress, NodeReport& report);

}  // namespace telemesh
