#pragma once

#include <functional>
#include <optional>
#include <string>

#include "telemesh/network/room_client.h"
#include "telemesh/playback/reception.h"

namespace telemesh {

/// A viewer that adapts to its link, as the browser's does: two connections, and a Reception that
/// steers them. At an older server it is one plain connection. It lives on its loop, as a
/// RoomClient does.
class RoomViewer {
 public:
  /// Any may be absent.
  struct Callbacks {
    /// It is in the room, and gets all that is sent from now on.
    std::function<void()> on_seated = {};
    /// Neither reports and padding, nor the pieces of named assets.
    std::function<void(Line, const SharedPacket&)> on_packet = {};
    std::function<void(std::uint32_t sender, const NamedAssetCollector::News&)> on_asset = {};
    /// Of the main line, as for a RoomClient.
    std::function<void()> on_lost = {};
    std::function<void(const std::string& failure)> on_end = {};
  };

  RoomViewer(EventLoop& loop, const ClientOptions& client, const std::string& name,
             const ReceptionOptions& options, Callbacks callbacks);

  /// On the main line.
  void send_text(std::string text) { main_->send_text(std::move(text)); }

  /// False at an older server, which has neither poses nor named assets.
  [[nodiscard]] bool adapts() const { return adapts_; }
  Reception& reception() { return reception_; }
  /// When a piece of a named asset last came.
  [[nodiscard]] Moment last_piece() const { return last_piece_; }
  [[nodiscard]] std::int64_t clock_offset_us() const { return main_->clock_offset_us(); }

 private:
  void open_poses();
  void hear(Line line, const Control& control);
  void take(Line line, const SharedPacket& packet);
  void obey();
  void tick();

  EventLoop* loop_;
  ClientOptions client_;
  Callbacks callbacks_;
  Reception reception_;
  Timer timer_;
  bool adapts_ = false;
  bool is_seated_ = false;
  Moment last_piece_;
  std::optional<RoomClient> poses_;
  std::optional<RoomClient> main_;
};

}  // namespace telemesh
