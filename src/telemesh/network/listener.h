#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "telemesh/io/input_file.h"
#include "telemesh/network/certificate.h"
#include "telemesh/network/event_loop.h"
#include "telemesh/network/limits.h"
#include "telemesh/network/socket.h"

namespace telemesh {

struct HttpRequest {
  std::string method;
  /// As it came, without any query.
  std::string path;
  // The headers of these names. Only Origin's absence differs from its being empty.
  std::string host;
  std::optional<std::string> origin;
  std::string authorization;
  bool wants_websocket = false;
  bool is_secure = false;
  /// The address that it came from.
  std::string from;
};

struct HttpReply {
  int status = 200;
  std::string body = {};
  std::string type = "text/plain; charset=utf-8";
  std::vector<std::pair<std::string, std::string>> headers = {};
  /// Either of these may stand in for `body`. The first is of memory that outlasts the listener.
  std::string_view lasting_body = {};
  std::shared_ptr<const InputFile> file = {};
};

/// A reply, or who takes the WebSocket.
using HttpAnswer = std::variant<HttpReply, std::shared_ptr<SocketPeer>>;

/// Accepts connections on a port, and reads one HTTP request from each. With TLS it takes plain
/// requests too, so that they can be told where to go. Destroy it after its loop has stopped.
class Listener {
 public:
  struct Callbacks {
    std::function<HttpAnswer(const HttpRequest&)> answer;
    /// A connection was dropped before its request, with this code of an error.
    std::function<void(std::string_view code)> on_dropped;
  };

  /// Port 0 is any free one. Call it on the loop. Throws InputError.
  Listener(EventLoop& loop, const std::string& host, int port,
           const std::optional<TlsIdentity>& tls, const ServerLimits& limits, Callbacks callbacks);

  [[nodiscard]] int port() const;

  struct State;

 private:
  std::shared_ptr<State> state_;
};

}  // namespace telemesh
