#pragma once

#include <deque>
#include <string>
#include <vector>

#include "child_process.h"

namespace telemesh {

/// NATS servers on free ports of the loopback, all joined to each other.
class NatsCluster {
 public:
  explicit NatsCluster(std::size_t count) {
    std::string routes;
    for (std::size_t k = 0; k < count; ++k) {
      std::vector<std::string> arguments = {"nats-server", "-a",        "127.0.0.1",
                                            "-p",          "-1",        "--cluster_name",
                                            "test",        "--cluster", "nats://127.0.0.1:-1"};
      if (k > 0) arguments.insert(arguments.end(), {"--routes", routes});
      const ChildProcess& server = servers_.emplace_back(arguments);
      urls_.push_back("nats://" + server.line_after("Listening for client connections on "));
      routes += (k > 0 ? ",nats://" : "nats://") +
                server.line_after("Listening for route connections on ");
    }
    for (const ChildProcess& server : servers_) {
      eventually([&] {
        const std::string log = server.errors();
        std::size_t joined = 0;
        for (auto at = log.find(kJoined); at != std::string::npos; at = log.find(kJoined, at + 1))
          ++joined;
        return joined + 1 >= count;
      });
    }
  }

  [[nodiscard]] const std::string& url(std::size_t k) const { return urls_.at(k); }
  ChildProcess& server(std::size_t k) { return servers_.at(k); }

 private:
  static constexpr const char* kJoined = "Route connection created";

  std::deque<ChildProcess> servers_;
  std::vector<std::string> urls_;
};

}  // namespace telemesh
