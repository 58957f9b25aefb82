#pragma once

// Which frames of free-running cameras belong together: Alexiadis et al. 2017, section II-C.
// All times are on one clock.

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace telemesh {

/// A camera's frame, and the one after it if there is one.
struct FramePair {
  std::int64_t current_us = 0;
  std::optional<std::int64_t> next_us;
};

struct GroupStep {
  /// For each camera, whether it moves on to its next frame.
  std::vector<bool> advances;
  /// From the earliest frame to the latest, after the step.
  std::int64_t spread_us = 0;
};

/// The paper's rule: of all ways to move some cameras on by a frame, the one that leaves the least
/// spread; of several such, the one that moves the most. It takes cubic time, where trying each is
/// exponential. Nothing if no camera has a next frame.
std::optional<GroupStep> least_spread_step(std::span<const FramePair> cameras);

struct GroupingOptions {
  /// Of the fastest camera.
  std::int64_t period_us = 33'333;
  /// Cameras change partners only to gain more than this, so that jitter does not make them flit.
  std::int64_t least_gain_us = 0;
};

/// One step of grouping, with no state, for a live master as for a file. Takes each camera's oldest
/// unused frame, if it has any, and says which of them form the next group; the caller removes
/// those. A live caller that will not wait for `next_us` leaves it out, and it is predicted.
///
/// The paper repeats a frame where a camera dropped one. Here the frames that its rule would step
/// over form a group without that camera, so each frame is used once.
std::vector<bool> choose_group(std::span<const std::optional<FramePair>> cameras,
                               const GroupingOptions& options);

/// For each camera, the index of its frame.
using FrameChoice = std::vector<std::optional<std::size_t>>;

/// Groups whole recordings, with options that suit their rate and jitter. Each camera's times are
/// in increasing order.
std::vector<FrameChoice> group_by_time(std::span<const std::vector<std::int64_t>> times_us);

/// How many frames are missing between two that are `gap_us` apart.
constexpr std::size_t frames_missing_in(std::int64_t gap_us, std::int64_t period_us) {
  const std::int64_t steps = (gap_us + period_us / 3) / period_us;
  return steps > 1 ? static_cast<std::size_t>(steps - 1) : 0;
}

/// How many frames are missing between the first and the last, by the gaps.
std::size_t count_drops(std::span<const std::int64_t> times_us);

}  // namespace telemesh
