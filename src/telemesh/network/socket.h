#pragma once

#include <string>
#include <string_view>

#include "telemesh/network/packet.h"

namespace telemesh {

/// An open WebSocket. No call waits, and none calls its peer back, but for next_packet().
class Socket {
 public:
  Socket() = default;
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;
  virtual ~Socket() = default;

  /// Texts go ahead of packets. If very many wait, the connection is cut.
  virtual void send_text(std::string text) = 0;

  /// The peer has packets. They are asked for one by one, as the link takes them.
  virtual void wake() = 0;

  /// A larger message from the other end closes the connection.
  virtual void set_largest_message(std::size_t bytes) = 0;

  /// Sends the texts that wait and closes, within a few seconds.
  virtual void close() = 0;

  /// Closes at once, and drops even what the kernel has yet to send.
  virtual void abort() { close(); }

  /// Sets it up for a thin stream whose every message is urgent.
  virtual void make_thin() {}
};

struct Closing {
  enum Kind : std::uint8_t {
    /// By the two ends' agreement.
    kOrderly,
    kBroken,
    /// The other end sent too large a message.
    kTooLarge,
    /// Trying again would not help.
    kRefused,
  };
  Kind kind = kBroken;
  std::string reason;
};

/// What uses a socket, which keeps it alive until on_closed().
class SocketPeer {
 public:
  SocketPeer() = default;
  SocketPeer(const SocketPeer&) = delete;
  SocketPeer& operator=(const SocketPeer&) = delete;
  virtual ~SocketPeer() = default;

  /// The socket lasts until on_closed().
  virtual void on_open(Socket& socket) = 0;
  virtual void on_text(std::string_view text) = 0;
  virtual void on_binary(std::string bytes) = 0;
  /// Null if there is none.
  virtual SharedPacket next_packet() = 0;
  /// Once, whether or not it ever opened, unless the loop stops first.
  virtual void on_closed(const Closing& closing) = 0;
};

}  // namespace telemesh
