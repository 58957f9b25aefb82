#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "telemesh/codec/link_report.h"
#include "telemesh/playback/link_gauge.h"

namespace telemesh {

/// How much of a performer a link carries. Each takes less than the one before.
enum class StreamLevel : std::uint8_t { kFull, kLight, kPoses };

/// What is known of a link at one time.
struct LinkState {
  std::int64_t now_us = 0;
  /// The connection of the meshes and assets.
  const LinkGauge* main = nullptr;
  /// That of the poses. It is nearly idle, so its delay is the network's own queue. Null if there
  /// is none.
  const LinkGauge* poses = nullptr;
  Offer offer = {};
  /// An asset is needed soon: the first stored mesh, or one that was asked for.
  bool is_fetching = false;
  bool are_poses_held_back = false;
};

/// Chooses the level that a link can carry, and how fast assets may go beside it. It steps down as
/// soon as delay builds. It steps up only when the link has shown, with padding, that it has room,
/// so a try that fails is never seen.
class TrackChoice {
 public:
  static constexpr double kUnlimited = 1e9;

  /// A connection has begun, and its rate is about this. Only the first sets the level.
  void start(double bits_per_second, const Offer& offer, std::int64_t now_us);

  [[nodiscard]] bool has_started() const { return has_started_; }

  void pin(std::optional<StreamLevel> level);

  /// Many times a second. Returns whether the link has shrunk so far that the meshes on their way
  /// would clog it for long.
  bool update(const LinkState& link);

  [[nodiscard]] StreamLevel level() const { return pinned_.value_or(level_); }
  [[nodiscard]] bool is_pinned() const { return pinned_.has_value(); }

  /// Bits a second for assets and padding, with their headers.
  [[nodiscard]] double spare_rate() const { return spare_rate_; }
  /// Whether padding is to use up what assets leave of that.
  [[nodiscard]] bool is_probing() const { return is_probing_; }
  /// Whether the link is so slow that sound, or many questions, would delay the poses.
  [[nodiscard]] bool is_narrow() const { return is_narrow_; }

  /// How often to ask on each connection.
  [[nodiscard]] std::int64_t main_interval_us() const;
  [[nodiscard]] std::int64_t poses_interval_us() const;

  /// How many bytes may be on their way on the main connection before assets wait.
  [[nodiscard]] std::uint64_t window(const LinkState& link) const;

 private:
  [[nodiscard]] bool is_failing(const LinkState& link);
  bool step_down(const LinkState& link);
  void step_to(StreamLevel level, std::int64_t now_us);
  [[nodiscard]] std::optional<StreamLevel> next_up(const LinkState& link) const;
  void probe(const LinkState& link);
  void give_up_probe(std::int64_t now_us);
  [[nodiscard]] double most_spare_rate(const LinkState& link) const;
  void adjust_room(const LinkState& link, double elapsed_s);
  void share_room(const LinkState& link);

  std::optional<StreamLevel> pinned_;
  StreamLevel level_ = StreamLevel::kFull;
  bool has_started_ = false;
  bool came_from_below_ = false;
  std::int64_t updated_us_ = 0;
  std::int64_t started_us_ = 0;
  std::int64_t stepped_us_ = 0;
  std::optional<std::int64_t> late_since_us_;
  std::optional<std::int64_t> failing_since_us_;

  /// For the full and the light level: how long after a failure it is tried again, and when that
  /// is.
  std::array<std::int64_t, 2> patience_us_ = {};
  std::array<std::int64_t, 2> next_try_us_ = {};
  bool is_probing_ = false;
  std::int64_t probing_since_us_ = 0;

  /// Bits a second for all but the meshes, and what poses and sound leave of that.
  double room_ = 0;
  double spare_rate_ = 0;
  /// The room at which the link was last full, or 0, and when.
  double full_at_ = 0;
  std::int64_t backed_off_us_ = 0;
  bool is_narrow_ = false;
  /// The last connection began on a link that was slow enough to be measured.
  bool is_slow_ = false;
  /// The network's queue needs a close watch; nothing is sent at all.
  bool is_watchful_ = true;
  bool is_idle_ = false;
};

}  // namespace telemesh
