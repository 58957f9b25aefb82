#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/network/certificate.h"
#include "telemesh/network/crew.h"
#include "telemesh/network/limits.h"
#include "telemesh/network/room_tokens.h"

namespace telemesh {

struct ServerOptions {
  /// Any address but loopback needs `tokens`.
  std::string host = "127.0.0.1";
  /// 0 is any free one.
  int port = 8080;
  RoomTokens tokens = {};
  std::optional<TlsIdentity> tls = {};
  /// Names that it may be called by in a Host header, beyond this machine's own.
  std::vector<std::string> host_names = {};
  /// Sites, such as https://example.org, whose pages may connect, beyond its own.
  std::vector<std::string> origins = {};
  /// NATS servers, with commas between. Empty for none.
  std::string nats = {};
  ServerLimits limits = {};
  /// The viewer. It must outlive the server.
  std::string_view page = {};
  /// The .tmv that a room plays, for its viewers to fetch.
  std::map<std::string, std::filesystem::path> recordings = {};
  /// Hears of senders and refusals, a few lines a second at most, on the server's thread.
  std::function<void(const std::string&)> log = {};
  /// For a master. Its room must have tokens.
  CrewDoor crew = {};
  /// Each viewer that adapts keeps within this, and all others' named assets. 0 is no cap.
  double most_bits_per_second = 0;
};

}  // namespace telemesh
