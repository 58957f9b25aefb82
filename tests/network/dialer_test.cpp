#include "probe.h"

#include <thread>

namespace telemesh {
namespace {

/// Stands in for a proxy on the loopback, which answers one request with this status.
class DecliningProxy {
 public:
  explicit DecliningProxy(int status) {
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    socklen_t size = sizeof address;
    const timeval patience{60, 0};
    setsockopt(listener_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    EXPECT_EQ(bind(listener_, reinterpret_cast<const sockaddr*>(&address), size), 0);
    EXPECT_EQ(listen(listener_, 1), 0);
    getsockname(listener_, reinterpret_cast<sockaddr*>(&address), &size);
    port_ = ntohs(address.sin_port);
    thread_ = std::thread([this, status] { answer(status); });
  }
  DecliningProxy(const DecliningProxy&) = delete;
  DecliningProxy& operator=(const DecliningProxy&) = delete;
  ~DecliningProxy() {
    thread_.join();
    close(listener_);
  }

  [[nodiscard]] RoomUrl url() const { return {.port = port_}; }

 private:
  void answer(int status) const {
    const int client = accept(listener_, nullptr, nullptr);
    if (client < 0) return;
    std::string request;
    for (char c = 0; !request.ends_with("\r\n\r\n") && read(client, &c, 1) == 1;) request += c;
    const std::string reply =
        fmt::format("HTTP/1.1 {} No\r\nContent-Length: 8\r\n\r\nnot now\n", status);
    send(client, reply.data(), reply.size(), MSG_NOSIGNAL);
    close(client);
  }

  int listener_ = socket(AF_INET, SOCK_STREAM, 0);
  int port_ = 0;
  std::thread thread_;
};

Closing closing_after(int status) {
  const DecliningProxy proxy(status);
  return Probe(proxy.url()).until_closed().closing.value_or(Closing{Closing::kOrderly, ""});
}

TEST(Dialer, AProxyThatIsBusyOrHasNoServerYetIsWorthAnotherTry) {
  for (const int status : {408, 429, 502, 503, 504})
    EXPECT_EQ(closing_after(status).kind, Closing::kBroken) << status;
}

TEST(Dialer, OtherAnswersAreFinalAndAreQuoted) {
  for (const int status : {200, 301, 401, 403, 404}) {
    const Closing closing = closing_after(status);
    EXPECT_EQ(closing.kind, Closing::kRefused) << status;
    EXPECT_EQ(closing.reason, fmt::format("it answers HTTP {}: not now", status));
  }
}

}  // namespace
}  // namespace telemesh
