#include "telemesh/animation/motion.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace telemesh {
namespace {

bool is_blank(const Pose& pose) {
  return !pose.empty() && pose.front().translation.isZero(0) &&
         std::ranges::all_of(pose, [](const Transform& t) { return t.rotation.vec().isZero(0); });
}

/// How far the joints move between two frames, on average, as a share of the body's size.
float step_between(const Motion& motion, std::size_t frame_a, std::size_t frame_b) {
  const auto a = forward_kinematics(motion.skeleton, motion.pose(frame_a));
  const auto b = forward_kinematics(motion.skeleton, motion.pose(frame_b));
  Eigen::AlignedBox3f body;
  float sum = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    body.extend(b[j].translation());
    sum += (a[j].translation() - b[j].translation()).norm();
  }
  return sum / static_cast<float>(a.size()) / std::max(body.diagonal().norm(), 1e-9F);
}

/// Whether the way from `frame` to the nearest of the `others` is far longer than their own steps.
bool stands_apart(const Motion& motion, std::size_t frame, std::span<const std::size_t> others) {
  constexpr float kSmallestJump = 0.02F;
  constexpr float kJumpPerStep = 4;
  if (others.size() < 2) return false;
  const auto after =
      static_cast<std::size_t>(std::ranges::upper_bound(others, frame) - others.begin());
  const std::size_t nearest = std::min(after, others.size() - 1);
  const std::size_t beside = nearest + 1 < others.size() ? nearest + 1 : nearest - 1;
  const float usual = step_between(motion, others[nearest], others[beside]);
  return step_between(motion, frame, others[nearest]) >
         std::max(kSmallestJump, kJumpPerStep * usual);
}

template <typename Value>
void keep_true_keys(const std::vector<bool>& is_false, double frame_time_s, double start_s,
                    Keys<Value>& keys) {
  if (keys.values.size() < 2) return;
  Keys<Value> kept = {{}, {}, keys.interpolation};
  for (std::size_t k = 0; k < keys.values.size(); ++k) {
    const auto frame = static_cast<std::size_t>(std::lround(keys.times_s[k] / frame_time_s));
    if (frame < is_false.size() && is_false[frame]) continue;
    kept.times_s.push_back(keys.times_s[k] - start_s);
    kept.values.push_back(keys.values[k]);
  }
  keys = std::move(kept);
}

}  // namespace

FalseFrames find_false_frames(const Motion& motion) {
  std::vector<std::size_t> blank;
  std::vector<std::size_t> others;
  for (std::size_t frame = 1; frame < motion.frame_count; ++frame) {
    (is_blank(motion.pose(frame)) ? blank : others).push_back(frame);
  }
  FalseFrames found = {stands_apart(motion, 0, others), {}};
  for (const std::size_t frame : blank) {
    if (stands_apart(motion, frame, others)) found.dropouts.push_back(frame);
  }
  return found;
}

Motion without_false_frames(Motion motion, const FalseFrames& frames) {
  std::vector<bool> is_false(motion.frame_count);
  is_false[0] = frames.has_added_pose;
  for (const std::size_t frame : frames.dropouts) is_false[frame] = true;
  std::size_t first = 0;
  std::size_t last = motion.frame_count - 1;
  while (first < last && is_false[first]) ++first;
  while (first < last && is_false[last]) --last;

  const double start_s = static_cast<double>(first) * motion.frame_time_s;
  for (JointTrack& track : motion.clip.tracks) {
    keep_true_keys(is_false, motion.frame_time_s, start_s, track.translation);
    keep_true_keys(is_false, motion.frame_time_s, start_s, track.rotation);
    keep_true_keys(is_false, motion.frame_time_s, start_s, track.scale);
  }
  motion.frame_count = last - first + 1;
  return motion;
}

}  // namespace telemesh
