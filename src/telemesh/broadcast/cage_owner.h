#pragma once

#include <deque>

#include "telemesh/codec/cage_codec.h"

namespace telemesh {

/// Puts all viewers' edits of one cage in one order. It knows no socket and no clock.
class CageOwner {
 public:
  /// An editor who has been silent for so long lets go.
  static constexpr std::int64_t kLongestHoldUs = 3'000'000;

  /// `name` is that of the cage's asset.
  CageOwner(std::vector<Eigen::Vector3f> rest, std::string name);

  /// What cannot be done is left undone. Undo takes back the editor's own last drag or reset, and
  /// neither it nor a reset moves a point that someone else holds.
  void apply(const CageEdit& edit, std::int64_t now_us);

  void release_the_silent(std::int64_t now_us);

  [[nodiscard]] const std::vector<Eigen::Vector3f>& points() const { return points_; }
  [[nodiscard]] CageState state() const;

 private:
  /// Where some points were before an editor moved them.
  struct Step {
    std::uint32_t editor = 0;
    std::map<std::uint16_t, Eigen::Vector3f> before = {};
  };
  struct Drag {
    Step step;
    std::int64_t heard_us = 0;
  };

  [[nodiscard]] bool is_held(std::uint16_t point) const;
  void drag(const CageEdit& edit, std::int64_t now_us);
  void release(std::uint32_t editor);
  void remember(Step step);
  void undo(std::uint32_t editor);
  void reset(std::uint32_t editor);

  std::vector<Eigen::Vector3f> rest_;
  std::string name_;
  /// No point leaves it.
  Eigen::AlignedBox3f reach_;
  std::vector<Eigen::Vector3f> points_;
  /// By editor.
  std::map<std::uint32_t, Drag> drags_;
  std::deque<Step> history_;
};

}  // namespace telemesh
