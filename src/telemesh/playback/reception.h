#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/playback/link_gauge.h"
#include "telemesh/playback/named_asset_collector.h"
#include "telemesh/playback/picture_choice.h"
#include "telemesh/playback/track_choice.h"

namespace telemesh {

/// A viewer's two connections to a room.
enum class Line : std::uint8_t { kMain, kPoses };

struct ReceptionOptions {
  /// Absent lets the link decide.
  std::optional<StreamLevel> pinned = {};
  bool takes_jpeg = false;
  /// Those that the main line carries beside the meshes.
  TrackSet tracks = {Track::kAudio, Track::kSkeleton, Track::kModel};
};

/// All that a viewer decides about its link (docs/protocol.md): it measures it, chooses the level,
/// asks for assets and joins them. It knows no socket and no clock: the caller passes on what
/// comes, with the time on any steady clock, and sends the texts that it is given.
class Reception {
 public:
  /// take_orders() is to be called this often, and after each message.
  static constexpr std::int64_t kTickUs = 25'000;

  explicit Reception(const ReceptionOptions& options = {}) : options_(options) {
    choice_.pin(options.pinned);
  }

  /// After a welcome with `adapts`. Without that, the server is an older one: close the second
  /// line, and leave this class out.
  void on_welcome(Line line, std::int64_t now_us);
  void on_lost(Line line);

  /// Every binary message of either line. Safe on untrusted bytes.
  NamedAssetCollector::News add(Line line, const Message& message, std::int64_t now_us);

  struct Orders {
    /// JSON to send now, by Line.
    std::array<std::vector<std::string>, 2> texts;
    /// After those texts, drop the main line and open it again at once. That is no loss: everyone
    /// stays on show. It rids a link that has shrunk of the meshes still on their way.
    bool reopens_main = false;
  };
  Orders take_orders(std::int64_t now_us);

  void pin(std::optional<StreamLevel> level) { choice_.pin(level); }
  void take_jpeg() { options_.takes_jpeg = true; }

  /// For want(), forget() and prune(). Stored meshes come unasked.
  NamedAssetCollector& assets() { return assets_; }
  [[nodiscard]] const NamedAssetCollector& assets() const { return assets_; }

  /// What it has subscribed to.
  [[nodiscard]] StreamLevel level() const { return choice_.level(); }
  [[nodiscard]] bool has_subscribed() const { return !subscribed_[0].empty(); }

  /// Whether to draw this sender from its poses, if there is a figure, and not from its meshes. It
  /// also bridges a stall of the meshes.
  [[nodiscard]] bool shows_poses(std::uint32_t sender) const;

 private:
  struct LineState {
    bool is_open = false;
    LinkGauge gauge;
  };

  LineState& state(Line line) { return lines_[static_cast<std::size_t>(line)]; }
  void note_frame(const MessageHeader& header, std::int64_t now_us);
  void subscribe(Line line, std::string text, Orders& orders);
  void steer_main(const LinkState& link, Orders& orders);
  void steer_poses(const LinkState& link, Orders& orders);
  [[nodiscard]] LinkState link_state(std::int64_t now_us) const;
  [[nodiscard]] std::string main_subscription() const;

  ReceptionOptions options_;
  std::array<LineState, 2> lines_;
  /// Present while the main line's first padding is awaited.
  std::optional<BurstGauge> burst_;
  TrackChoice choice_;
  NamedAssetCollector assets_;
  Offer offer_;
  std::map<std::uint32_t, PictureChoice> pictures_;
  /// As last said, by Line.
  std::array<std::string, 2> subscribed_;
  std::int64_t steered_us_ = -kTickUs;
  std::int64_t told_holdings_us_ = 0;
};

}  // namespace telemesh
