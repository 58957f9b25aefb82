#pragma once

#include <cstdint>
#include <optional>

#include "telemesh/network/packet.h"
#include "telemesh/playback/track_choice.h"

namespace telemesh {

/// Decides which mesh tracks a sender makes of each frame, so that it keeps within a cap and within
/// what its own link carries. It knows no clock.
class TrackBudget {
 public:
  /// `cap` is 0 for none. The colour of the full level is held to `color_rate` by others, and
  /// that of the light one to light_color_rate().
  TrackBudget(double cap, double color_rate) : cap_(cap), color_rate_(color_rate) {}

  /// What a sender should hold its colour to, at each level.
  static int full_color_rate(double cap);
  static int light_color_rate(double cap);

  /// The full level is known to fit.
  void trust() { is_trusted_ = true; }

  struct Situation {
    /// What viewers want.
    TrackSet demand;
    /// The best that the sender's own link carries.
    StreamLevel link = StreamLevel::kFull;
    /// It may leave out the meshes: there are poses of someone.
    bool has_poses = false;
    /// A cap may lower the level. If not, it only costs frames.
    bool may_lighten = false;
  };

  /// The mesh tracks to make of the next frame. None, if it has to be left out.
  TrackSet choose(const Situation& situation, Moment now);

  /// Whether to send it. A mesh that is refused was the first, and showed that its level is too
  /// large.
  bool admits(const Message& message, Moment now);

  /// Of the last choice.
  [[nodiscard]] StreamLevel level() const { return level_; }

 private:
  [[nodiscard]] StreamLevel level_under_cap() const;
  [[nodiscard]] bool has_room_for_sound() const;
  void settle_level();
  void earn(Moment now);
  bool admits_mesh(const Message& message);

  double cap_;
  double color_rate_;
  bool is_trusted_ = false;
  Situation situation_;
  StreamLevel level_ = StreamLevel::kFull;
  /// Of a shape at the full level, and the time between frames. Both are running means.
  std::optional<double> shape_bits_;
  double interval_s_ = 1.0 / 30;
  std::optional<Moment> chosen_;
  bool has_sound_ = false;
  bool is_dropping_model_ = false;
  bool is_dropping_skeletons_ = false;
  double credit_bits_ = 0;
  std::optional<Moment> earned_;
};

}  // namespace telemesh
