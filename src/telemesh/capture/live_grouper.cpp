#include "telemesh/capture/live_grouper.h"

#include <algorithm>
#include <limits>

#include "telemesh/capture/grouping.h"

namespace telemesh {

void LiveGrouper::add(const std::string& camera, SharedFrame frame, std::int64_t period_us,
                      std::int64_t now_us) {
  constexpr std::size_t kMostWaiting = 32;
  constexpr std::int64_t kFarthestAheadUs = 1'000'000;
  Queue& queue = queues_[camera];
  queue.period_us = std::clamp<std::int64_t>(period_us, 1000, 1'000'000);
  // One camera's wrong clock must not make all other frames seem too late.
  if (frame->timestamp_us > now_us + kFarthestAheadUs) return;
  if (last_ && !last_->frames.contains(camera) &&
      frame->timestamp_us < last_->timestamp_us + queue.period_us / 2) {
    // Its group has gone without it. The next waits, if waiting would have helped.
    queue.is_behind = last_->timestamp_us - frame->timestamp_us > kPatienceUs * 3 / 4;
    return;
  }
  if (!queue.frames.empty() && frame->timestamp_us <= queue.frames.back().frame->timestamp_us)
    return;
  if (queue.frames.size() == kMostWaiting) queue.frames.pop_front();
  queue.frames.push_back({std::move(frame), now_us});
  queue.is_behind = false;
}

bool LiveGrouper::is_ready(std::int64_t now_us) {
  std::optional<std::int64_t> oldest_us;
  bool lacks_one = false;
  for (const auto& [camera, queue] : queues_) {
    if (queue.frames.empty()) {
      lacks_one |= !queue.is_behind;
    } else {
      oldest_us = std::min(oldest_us.value_or(now_us), queue.frames.front().arrival_us);
    }
  }
  if (!oldest_us) return false;
  if (!lacks_one) return true;
  if (now_us - *oldest_us < kPatienceUs) return false;
  for (auto& [camera, queue] : queues_) queue.is_behind = queue.frames.empty();
  return true;
}

PackedGroup LiveGrouper::take_group() {
  std::vector<std::optional<FramePair>> heads;
  GroupingOptions options{.period_us = std::numeric_limits<std::int64_t>::max()};
  for (const auto& [camera, queue] : queues_) {
    std::optional<FramePair>& head = heads.emplace_back();
    if (queue.frames.empty()) continue;
    head = {queue.frames[0].frame->timestamp_us, std::nullopt};
    if (queue.frames.size() > 1) head->next_us = queue.frames[1].frame->timestamp_us;
    options.period_us = std::min(options.period_us, queue.period_us);
  }
  options.least_gain_us = options.period_us / 8;
  const std::vector<bool> members = choose_group(heads, options);
  PackedGroup group{.timestamp_us = std::numeric_limits<std::int64_t>::max()};
  for (std::size_t k = 0; auto& [camera, queue] : queues_) {
    if (!members[k++]) continue;
    const Waiting& waiting = queue.frames.front();
    group.timestamp_us = std::min(group.timestamp_us, waiting.frame->timestamp_us);
    group.arrival_us = std::max(group.arrival_us, waiting.arrival_us);
    group.frames[camera] = waiting.frame;
    queue.frames.pop_front();
  }
  return group;
}

std::optional<PackedGroup> LiveGrouper::next(std::int64_t now_us) {
  constexpr std::int64_t kLongestHoldUs = 110'000;
  while (is_ready(now_us)) {
    PackedGroup group = take_group();
    if (last_ && group.frames.size() < last_->frames.size() &&
        group.timestamp_us - last_->timestamp_us < kLongestHoldUs) {
      continue;
    }
    group.number = last_ ? last_->number + 1 : 0;
    return last_ = std::move(group);
  }
  return std::nullopt;
}

}  // namespace telemesh
