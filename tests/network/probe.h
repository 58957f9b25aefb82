#pragma once

#include <arpa/inet.h>
#include <unistd.h>

#include <mutex>

#include "packets.h"
#include "support/child_process.h"
#include "telemesh/network/control.h"
#include "telemesh/network/dialer.h"

#include <gmock/gmock.h>

namespace telemesh {

/// A client that sends whatever a test likes, and notes what it gets.
class Probe {
 public:
  struct Heard {
    std::vector<Control> controls;
    std::vector<MessageHeader> frames;
    std::optional<Closing> closing;
    bool is_open = false;

    /// The code of the server's error, "welcome", or nothing.
    [[nodiscard]] std::string verdict() const {
      std::string code;
      for (const Control& control : controls) {
        if (const auto* dismissal = std::get_if<Dismissal>(&control)) code = dismissal->code;
        if (std::holds_alternative<Welcome>(control)) code = "welcome";
      }
      return code;
    }
  };

  explicit Probe(const RoomUrl& url, const std::filesystem::path& authorities = {}) {
    loop_.call([&] { dial(loop_, url, authorities, peer_); });
    until([](const Heard& heard) { return heard.is_open || heard.closing; });
  }

  /// Also says hello, and waits for the answer.
  Probe(const RoomUrl& url, const Hello& hello) : Probe(url) {
    say(write_control(hello));
    until([](const Heard& heard) { return !heard.verdict().empty() || heard.closing; });
  }

  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;
  ~Probe() { loop_.stop(); }

  void say(const std::string& text) {
    loop_.call([&] {
      if (peer_->socket != nullptr) peer_->socket->send_text(text);
    });
  }

  void send(const SharedPacket& packet) {
    loop_.call([&] {
      peer_->waiting.push_back(packet);
      if (peer_->socket != nullptr) peer_->socket->wake();
    });
  }

  Heard heard() {
    Heard copy;
    loop_.call([&] { copy = peer_->heard; });
    return copy;
  }

  Heard until(const std::function<bool(const Heard&)>& holds) {
    EXPECT_TRUE(eventually([&] { return holds(heard()); }));
    return heard();
  }

  Heard until_closed() {
    return until([](const Heard& heard) { return heard.closing.has_value(); });
  }

  Heard until_frame(int number) {
    return until([&](const Heard& heard) {
      return !heard.frames.empty() && heard.frames.back().number >= number;
    });
  }

  /// It stops reading its socket until `is_released` is true.
  void stall(const std::atomic<bool>& is_released) {
    loop_.post([&] { eventually([&] { return is_released.load(); }); });
  }

 private:
  struct Peer final : SocketPeer {
    void on_open(Socket& opened) override {
      socket = &opened;
      heard.is_open = true;
    }
    void on_text(std::string_view text) override { heard.controls.push_back(*read_control(text)); }
    void on_binary(std::string bytes) override {
      const MessageHeader header = read_message(bytes)->header;
      if (is_mesh_track(header.track)) heard.frames.push_back(header);
    }
    SharedPacket next_packet() override {
      if (waiting.empty()) return nullptr;
      SharedPacket packet = waiting.front();
      waiting.pop_front();
      return packet;
    }
    void on_closed(const Closing& closing) override {
      socket = nullptr;
      heard.closing = closing;
    }

    Socket* socket = nullptr;
    std::deque<SharedPacket> waiting;
    Heard heard;
  };

  EventLoop loop_;
  std::shared_ptr<Peer> peer_ = std::make_shared<Peer>();
};

/// To a port of the loopback.
struct RawConnection {
  explicit RawConnection(int port) {
    const timeval patience{60, 0};
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    const sockaddr_in address{
        AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}, {}};
    EXPECT_EQ(connect(descriptor, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  }
  RawConnection(const RawConnection&) = delete;
  RawConnection& operator=(const RawConnection&) = delete;
  ~RawConnection() { close(descriptor); }

  int descriptor = socket(AF_INET, SOCK_STREAM, 0);
};

/// Writes to a port of the loopback, and returns all that comes until the other end closes.
inline std::string exchange_bytes(int port, std::string_view request) {
  const RawConnection connection(port);
  const int descriptor = connection.descriptor;
  send(descriptor, request.data(), request.size(), MSG_NOSIGNAL);
  std::string reply;
  std::array<char, 4096> block{};
  ssize_t got = 0;
  while ((got = read(descriptor, block.data(), block.size())) > 0)
    reply.append(block.data(), static_cast<std::size_t>(got));
  EXPECT_FALSE(got < 0 && errno == EAGAIN) << "the server kept the connection open";
  return reply;
}

inline std::string http_get(int port, std::string_view path,
                            std::string_view headers = "Host: localhost\r\n") {
  return exchange_bytes(port, fmt::format("GET {} HTTP/1.1\r\n{}\r\n", path, headers));
}

}  // namespace telemesh
