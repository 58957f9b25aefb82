#pragma once

// Private to this layer.

#include <string>

#include "telemesh/network/event_loop.h"
#include "telemesh/network/hub.h"
#include "telemesh/network/server_options.h"

namespace telemesh {

/// What all connections of one server share.
struct Venue {
  EventLoop* loop;
  const ServerOptions* options;
  Hub hub;
  RateLimit log_limit{2};
  /// Nodes and operators.
  std::size_t crew_count = 0;

  /// `line` must hold no secret, and be printable.
  void log(const std::string& line) {
    if (options->log && log_limit.allows(1)) options->log(line);
  }
};

}  // namespace telemesh
