#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "telemesh/network/control.h"
#include "telemesh/network/event_loop.h"
#include "telemesh/network/room_url.h"

namespace telemesh {

struct ClientOptions {
  RoomUrl url;
  /// A PEM file of the authorities to trust, in place of the system's.
  std::filesystem::path authorities = {};
  /// How long a server that never answered is tried.
  std::chrono::milliseconds first_patience = std::chrono::seconds(5);
  /// How long one that was lost is. For ever if absent.
  std::optional<std::chrono::milliseconds> patience = {};
  /// Hears when the server is lost and found, on the client's thread.
  std::function<void(const std::string&)> log = {};

  /// For a second connection, which leaves it to the first to speak and to give up.
  [[nodiscard]] ClientOptions for_companion() const {
    return {url, authorities, std::chrono::hours(24)};
  }
};

/// A viewer's or a sender's connection to a room. It reconnects by itself. Make it, use it and
/// destroy it on its loop, or destroy it after that has stopped.
class RoomClient {
 public:
  /// Any may be absent.
  struct Callbacks {
    /// Welcome comes after each reconnection too.
    std::function<void(const Control&)> on_control = {};
    std::function<void(const SharedPacket&)> on_packet = {};
    /// Null if there is none.
    std::function<SharedPacket()> next_packet = {};
    /// It will try again.
    std::function<void()> on_lost = {};
    /// It will not. The failure is empty after an orderly close(), and else a message for the user.
    std::function<void(const std::string& failure)> on_end = {};
    /// A text of a type that rooms do not know.
    std::function<void(std::string_view)> on_text = {};
    /// An attempt to connect has failed for this reason, and another follows.
    std::function<void(std::string_view)> on_retry = {};
  };

  /// The hello gets the URL's token.
  RoomClient(EventLoop& loop, ClientOptions options, Hello hello, Callbacks callbacks);
  RoomClient(const RoomClient&) = delete;
  RoomClient& operator=(const RoomClient&) = delete;
  ~RoomClient();

  /// There are packets to send.
  void wake();

  /// It is dropped unless the server has said welcome.
  void send_text(std::string text);

  /// Cuts the connection with all that is on its way, and makes a new one at once. That is no loss.
  void reopen();

  /// Ends the connection in good order.
  void close();

  /// What to add to this machine's Unix time to get the server's.
  [[nodiscard]] std::int64_t clock_offset_us() const;

 private:
  class Link;
  std::shared_ptr<Link> link_;
};

}  // namespace telemesh
