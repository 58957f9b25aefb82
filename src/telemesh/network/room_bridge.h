#pragma once

#include <map>
#include <optional>
#include <string>

#include "telemesh/network/bus.h"
#include "telemesh/network/room.h"

namespace telemesh {

/// Joins a room to the rooms of the same name at other servers (docs/protocol.md). It takes their
/// streams only while it has viewers, and sends its own only while they have.
class RoomBridge {
 public:
  static constexpr std::chrono::milliseconds kPresenceInterval{500};
  /// A server that is silent for this long has gone, with its senders and viewers.
  static constexpr std::chrono::seconds kExpiry{5};

  /// The room and the bus must outlive this.
  RoomBridge(std::string_view name, Room& room, Bus& bus);
  RoomBridge(const RoomBridge&) = delete;
  RoomBridge& operator=(const RoomBridge&) = delete;
  ~RoomBridge();

  /// The room's name is in hexadecimal, so that none is a wildcard or a separator.
  static std::string subject_of(std::string_view name);

  /// Passes over other subjects, and what makes no sense.
  void receive(std::string_view subject, std::string_view bytes, Moment now);

  /// Call it a few times a second, and when the first viewer comes.
  void refresh(Moment now);

  /// To the server of that sender.
  void pass_on(const Needs& needs) { bus_->publish(needs_subject_, write_control(needs)); }

  [[nodiscard]] bool follows() const { return follows_; }

 private:
  struct Edge {
    Presence presence;
    Moment last_heard;
    /// The next piece, if none was missed since its last replay.
    std::optional<std::uint64_t> expected;
    bool takes_replay = false;
    std::string message;
  };

  void relay(const SharedPacket& packet);
  void send_pieces(std::string_view message, std::uint8_t flags);
  void replay_if_asked(Moment now);
  void send_assets(const Presence& presence);
  void take_needs(const Needs& needs, Moment now);
  void take_presence(Presence presence, Moment now);
  void take_piece(std::string_view bytes, Moment now);
  void take_message(std::uint64_t edge, std::string message, Moment now);
  void lose_track_of(std::uint64_t edge);
  void drop_senders(FunctionRef<bool(std::uint32_t sender, std::uint64_t edge)> is_gone,
                    Moment now);
  void count_elsewhere();
  void announce(Moment now);

  Room* room_;
  Bus* bus_;
  std::string data_subject_;
  std::string presence_subject_;
  std::string needs_subject_;
  std::uint64_t id_;
  std::uint64_t sequence_ = 0;
  bool follows_ = false;
  bool hears_needs_ = false;
  /// For its first second it sends unasked, since it has not heard yet who watches.
  bool is_watched_elsewhere_ = true;
  bool is_young_ = true;
  std::optional<Moment> born_;
  bool is_replay_asked_ = false;
  Moment last_replay_;
  Moment last_announced_;
  std::string announced_;
  std::map<std::uint64_t, Edge> edges_;
  /// The edge of each sender that is shown here.
  std::map<std::uint32_t, std::uint64_t> origins_;
};

}  // namespace telemesh
