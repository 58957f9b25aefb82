#include "telemesh/capture/footage_source.h"

#include <limits>
#include <numeric>

#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"

namespace telemesh {

FootageSource::FootageSource(std::string name, std::vector<Footage> footage,
                             std::vector<CameraSync> clocks, Extent extent)
    : name_(std::move(name)), footage_(std::move(footage)), clocks_(std::move(clocks)) {
  for (std::size_t k = 0; k < footage_.size(); ++k) {
    const ClockMap& map = clocks_.at(k).take_from_camera;
    cameras_.emplace_back(footage_[k].camera).clock_offset_us = map.offset_us;
    std::vector<std::int64_t>& times_us = times_us_.emplace_back(footage_[k].depth_times_us);
    std::ranges::transform(times_us, times_us.begin(), map);
  }
  groups_ = group_by_time(times_us_);
  if (extent == Extent::kShared && is_one_nodes_take(footage_)) {
    drop_stray_groups();
  } else if (extent == Extent::kShared) {
    keep_shared_groups();
  }
  numbers_.resize(groups_.size());
  std::iota(numbers_.begin(), numbers_.end(), 0);
}

void FootageSource::drop_stray_groups() {
  // A camera that is running has a frame within half a period, or nearly one where it starts.
  std::vector<std::int64_t> reaches_us(times_us_.size());
  for (std::size_t k = 0; k < times_us_.size(); ++k)
    reaches_us[k] = frame_period_us(times_us_[k]) * 9 / 10;
  std::vector<FrameChoice> kept;
  for (const FrameChoice& group : groups_) {
    const auto [earliest_us, latest_us] = span_us(group);
    const std::int64_t middle_us = std::midpoint(earliest_us, latest_us);
    int balance = 0;
    for (std::size_t k = 0; k < group.size(); ++k) {
      if (group[k]) {
        ++balance;
      } else if (std::abs(time_us(k, nearest_time(times_us_[k], middle_us)) - middle_us) <
                 reaches_us[k]) {
        --balance;
      }
    }
    if (balance >= 0) kept.push_back(group);
  }
  if (!kept.empty()) groups_ = std::move(kept);
}

void FootageSource::keep_shared_groups() {
  std::size_t last_to_start = 0;
  std::size_t first_to_stop = 0;
  for (std::size_t k = 0; k < times_us_.size(); ++k) {
    if (times_us_[k].front() > times_us_[last_to_start].front()) last_to_start = k;
    if (times_us_[k].back() < times_us_[first_to_stop].back()) first_to_stop = k;
  }
  const std::int64_t start_us = times_us_[last_to_start].front();
  const std::int64_t stop_us = times_us_[first_to_stop].back();
  std::erase_if(groups_, [&](const FrameChoice& group) {
    const auto [earliest_us, latest_us] = span_us(group);
    const auto absent = std::ranges::count_if(group, [](const auto& index) { return !index; });
    return latest_us < start_us || earliest_us > stop_us || 2 * absent > std::ssize(group);
  });
  if (!groups_.empty()) return;
  throw InputError(
      "The recordings do not overlap in time: {} ends {:.3f} s before {} starts.\nAre they of the "
      "same shoot? If they began together on clocks of their own, import them with --sync start.",
      footage_[first_to_stop].path.string(), 1e-6 * static_cast<double>(start_us - stop_us),
      footage_[last_to_start].path.string());
}

std::pair<std::int64_t, std::int64_t> FootageSource::span_us(const FrameChoice& group) const {
  std::int64_t earliest_us = std::numeric_limits<std::int64_t>::max();
  std::int64_t latest_us = std::numeric_limits<std::int64_t>::min();
  for (std::size_t k = 0; k < group.size(); ++k) {
    if (!group[k]) continue;
    earliest_us = std::min(earliest_us, time_us(k, *group[k]));
    latest_us = std::max(latest_us, time_us(k, *group[k]));
  }
  return {earliest_us, latest_us};
}

std::int64_t FootageSource::spread_us(int number) const {
  const auto [earliest_us, latest_us] = span_us(choice(number));
  return latest_us - earliest_us;
}

std::vector<DepthImage> FootageSource::backgrounds() const {
  std::vector<DepthImage> images(footage_.size());
  std::ranges::transform(footage_, images.begin(), &Footage::background);
  return images;
}

std::int64_t FootageSource::timestamp_us(int number) const {
  const FrameChoice& group = choice(number);
  std::size_t k = 0;
  while (!group[k]) ++k;
  return time_us(k, *group[k]);
}

std::optional<SourceSound> FootageSource::sound() const {
  for (std::size_t k = 0; k < footage_.size(); ++k) {
    if (footage_[k].sound) return SourceSound{*footage_[k].sound, time_us(k, 0)};
  }
  return std::nullopt;
}

void FootageSource::read(int number, FrameGroup& group) const {
  group.number = number;
  group.timestamp_us = timestamp_us(number);
  group.views.assign(footage_.size(), {});
  for (std::size_t k = 0; k < footage_.size(); ++k) {
    CameraFrame& view = group.views[k];
    const std::optional<std::size_t> index = choice(number)[k];
    view.timestamp_us =
        (index ? time_us(k, *index) : group.timestamp_us) - cameras_[k].clock_offset_us;
    if (!index) continue;
    view.depth = footage_[k].checked_depth(*index);
    view.mask = footage_[k].checked_mask(*index);
    if (const std::optional<std::size_t> color = footage_[k].color_of(*index))
      view.color = footage_[k].checked_color(*color).image;
  }
}

CameraTiming FootageSource::timing(std::size_t camera) const {
  CameraTiming timing{times_us_[camera].size(), count_drops(times_us_[camera])};
  std::vector<std::int64_t> skews_us;
  for (const FrameChoice& group : groups_) {
    if (!group[camera]) continue;
    ++timing.used;
    if (!group[0]) continue;
    skews_us.push_back(time_us(camera, *group[camera]) - time_us(0, *group[0]));
    timing.largest_skew_us = std::max(timing.largest_skew_us, std::abs(skews_us.back()));
  }
  if (!skews_us.empty()) timing.skew_us = median(std::move(skews_us));
  return timing;
}

}  // namespace telemesh
