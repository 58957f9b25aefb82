#pragma once

#include "telemesh/core/executor.h"
#include "telemesh/network/capture_node.h"

namespace telemesh {

/// Where a node's frames come from.
struct NodeSource {
  /// A device or a pipe (see is_device()), "studio" for the virtual studio's four cameras, or a
  /// take or recording, which is played in a loop.
  std::string source;
  /// Which of several cameras to play. If empty, the one with the node's name, or the only one.
  std::string camera = {};
};

/// The references must outlive it.
DeviceOpener opener_for(const NodeSource& source, const NodeOptions& options, Executor& executor,
                        Progress& progress);

std::string to_text(const NodeReport& report);
std::string to_json(const NodeReport& report);

}  // namespace telemesh
