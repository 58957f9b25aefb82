#include "telemesh/pipelines/recording_timeline.h"

#include <algorithm>
#include <numeric>

#include "telemesh/capture/frame_source.h"

namespace telemesh {

RecordingTimeline::RecordingTimeline(std::span<const Recording* const> recordings) {
  for (const Recording* recording : recordings) {
    const std::int64_t shift_us =
        recordings.size() == 1 ? 0 : -recording->performers()[0].frames[0].header.timestamp_us;
    for (const RecordedPerformer& one : recording->performers())
      cast_.push_back({recording, &one, shift_us});
    for (const RecordedPerformer& one : recording->voices())
      members_.push_back({recording, &one, shift_us});
  }
  members_.insert(members_.begin(), cast_.begin(), cast_.end());
  if (cast_.size() == 1) {
    for (const TmvEntry& entry : cast_[0].performer->frames) {
      numbers_.push_back(entry.header.number);
      times_us_.push_back(entry.header.timestamp_us);
    }
    return;
  }

  std::vector<CastMember> by_size = cast_;
  std::ranges::stable_sort(by_size, std::greater(), [](const CastMember& member) {
    return member.performer->is_still() ? 0 : member.performer->frames.size();
  });
  for (auto member = by_size.begin(); member != by_size.end(); ++member) {
    for (const TmvEntry& entry : member->performer->frames) {
      const std::int64_t time_us = member->time_of(entry);
      if (std::none_of(by_size.begin(), member, [&](const CastMember& other) {
            return frame_at(other, time_us).has_value();
          })) {
        times_us_.push_back(time_us);
      }
    }
  }
  std::ranges::sort(times_us_);
  numbers_.resize(times_us_.size());
  std::iota(numbers_.begin(), numbers_.end(), 0);
}

bool RecordingTimeline::is_still() const {
  return std::ranges::all_of(cast_,
                             [](const CastMember& one) { return one.performer->is_still(); });
}

std::size_t RecordingTimeline::index_of(int number) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(numbers_, number) - numbers_.begin());
}

std::int64_t RecordingTimeline::time_us(int number) const { return times_us_.at(index_of(number)); }

std::int64_t RecordingTimeline::end_us(int number) const {
  const std::size_t index = index_of(number);
  if (index + 1 < times_us_.size()) return times_us_[index + 1];
  if (is_still()) return times_us_.back() + kStillUs;
  return end_of_last_frame_us(times_us_.front(), times_us_.back(), times_us_.size());
}

std::optional<std::size_t> RecordingTimeline::frame_at(const CastMember& member,
                                                       std::int64_t time_us) {
  if (member.performer->is_still()) return 0;
  const std::vector<TmvEntry>& frames = member.performer->frames;
  const auto time_of = [&](const TmvEntry& entry) { return member.time_of(entry); };
  const auto after = std::ranges::upper_bound(frames, time_us, {}, time_of);
  if (after == frames.begin() ||
      time_us >=
          end_of_last_frame_us(time_of(frames.front()), time_of(frames.back()), frames.size())) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(after - frames.begin()) - 1;
}

}  // namespace telemesh
