#include "telemesh/capture/grouping.h"

#include <algorithm>
#include <limits>

#include "telemesh/core/statistics.h"
#include "telemesh/io/footage.h"

namespace telemesh {
namespace {

constexpr std::int64_t kEndOfTime = std::numeric_limits<std::int64_t>::max();

/// The tightest step in which `mover` advances and no frame is before `earliest_us`.
std::optional<GroupStep> step_from(std::span<const FramePair> cameras, std::size_t mover,
                                   std::int64_t earliest_us) {
  std::int64_t latest_us = earliest_us;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const bool must_move = k == mover || cameras[k].current_us < earliest_us;
    const std::optional<std::int64_t> time_us =
        must_move ? cameras[k].next_us : cameras[k].current_us;
    if (!time_us || *time_us < earliest_us) return std::nullopt;
    latest_us = std::max(latest_us, *time_us);
  }
  GroupStep step{{}, latest_us - earliest_us};
  for (const FramePair& camera : cameras) {
    step.advances.push_back(camera.next_us.value_or(kEndOfTime) <= latest_us);
  }
  return step;
}

/// How far the steps between frames stray from whole periods, at worst but for outliers.
std::int64_t jitter_us(std::span<const std::int64_t> times_us) {
  const auto period_us = static_cast<double>(frame_period_us(times_us));
  std::vector<double> misses_us = {0};
  for (std::size_t i = 1; i < times_us.size(); ++i) {
    misses_us.push_back(
        std::abs(std::remainder(static_cast<double>(times_us[i] - times_us[i - 1]), period_us)));
  }
  return std::llround(quantile(std::move(misses_us), 0.95));
}

}  // namespace

std::optional<GroupStep> least_spread_step(std::span<const FramePair> cameras) {
  std::optional<GroupStep> best;
  const auto rank = [](const GroupStep& step) {
    return std::pair(step.spread_us, std::ranges::count(step.advances, false));
  };
  // Some camera moves, and some frame is the earliest. Given both, the rest follows.
  for (std::size_t mover = 0; mover < cameras.size(); ++mover) {
    for (const FramePair& camera : cameras) {
      for (const std::int64_t earliest_us :
           {camera.current_us, camera.next_us.value_or(camera.current_us)}) {
        std::optional<GroupStep> step = step_from(cameras, mover, earliest_us);
        if (step && (!best || rank(*step) < rank(*best))) best = std::move(step);
      }
    }
  }
  return best;
}

std::vector<bool> choose_group(std::span<const std::optional<FramePair>> cameras,
                               const GroupingOptions& options) {
  std::int64_t earliest_us = kEndOfTime;
  for (const std::optional<FramePair>& camera : cameras) {
    if (camera) earliest_us = std::min(earliest_us, camera->current_us);
  }
  // The frames of K cameras always fit into 1 - 1/K of a period. One that is later follows a drop.
  const std::int64_t window_us =
      options.period_us - options.period_us / std::max<std::int64_t>(2 * std::ssize(cameras), 1);
  std::vector<bool> members;
  std::vector<FramePair> near;
  std::int64_t spread_us = 0;
  for (const std::optional<FramePair>& camera : cameras) {
    members.push_back(camera && camera->current_us - earliest_us <= window_us);
    if (!members.back()) continue;
    // A frame that never came still says where the camera's beat lies.
    const std::int64_t due_us = camera->current_us + options.period_us;
    const bool comes = camera->next_us.value_or(kEndOfTime) < due_us + options.period_us / 2;
    near.push_back({camera->current_us, comes ? camera->next_us : due_us});
    spread_us = std::max(spread_us, camera->current_us - earliest_us);
  }
  const std::optional<GroupStep> step = least_spread_step(near);
  if (!step || spread_us - step->spread_us <= options.least_gain_us) return members;
  for (std::size_t k = 0, n = 0; k < members.size(); ++k) {
    if (members[k]) members[k] = step->advances[n++];
  }
  return members;
}

std::vector<FrameChoice> group_by_time(std::span<const std::vector<std::int64_t>> times_us) {
  std::optional<std::int64_t> shortest_us;
  GroupingOptions options;
  for (const std::vector<std::int64_t>& times : times_us) {
    if (times.size() < 2) continue;
    shortest_us = std::min(shortest_us.value_or(kEndOfTime), frame_period_us(times));
    options.least_gain_us = std::max(options.least_gain_us, 2 * jitter_us(times));
  }
  options.period_us = shortest_us.value_or(options.period_us);
  options.least_gain_us = std::min(options.least_gain_us, options.period_us / 8);

  std::vector<FrameChoice> groups;
  std::vector<std::size_t> used(times_us.size());
  while (true) {
    std::vector<std::optional<FramePair>> heads(times_us.size());
    for (std::size_t k = 0; k < heads.size(); ++k) {
      const std::span<const std::int64_t> rest = std::span(times_us[k]).subspan(used[k]);
      if (!rest.empty()) heads[k] = {rest[0], std::nullopt};
      if (rest.size() > 1) heads[k]->next_us = rest[1];
    }
    const std::vector<bool> members = choose_group(heads, options);
    if (std::ranges::count(members, true) == 0) return groups;
    FrameChoice& group = groups.emplace_back(heads.size());
    for (std::size_t k = 0; k < heads.size(); ++k) {
      if (members[k]) group[k] = used[k]++;
    }
  }
}

std::size_t count_drops(std::span<const std::int64_t> times_us) {
  const std::int64_t period_us = frame_period_us(times_us);
  std::size_t drops = 0;
  for (std::size_t i = 1; i < times_us.size(); ++i) {
    drops += frames_missing_in(times_us[i] - times_us[i - 1], period_us);
  }
  return drops;
}

}  // namespace telemesh
