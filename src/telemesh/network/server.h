#pragma once

#include <memory>
#include <string>

#include "telemesh/network/metrics.h"
#include "telemesh/network/server_options.h"
#include "telemesh/network/uplink.h"

namespace telemesh {

/// Serves the viewer and its rooms, on a thread of its own, until it is destroyed.
class Server {
 public:
  /// Throws InputError if the port or NATS cannot be had, or if other machines could connect
  /// without tokens.
  explicit Server(ServerOptions options);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  [[nodiscard]] int port() const;

  /// A sender in this process. It must not outlive the server. Throws InputError if the room is
  /// full.
  std::unique_ptr<Uplink> make_uplink(const std::string& room);

  [[nodiscard]] ServerCounts counts() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace telemesh
