#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/io/recording.h"

namespace telemesh {

/// A performer, and the recording that holds them.
struct CastMember {
  const Recording* recording;
  const RecordedPerformer* performer;
  /// Added to their timestamps, to put them on the timeline's clock.
  std::int64_t shift_us = 0;

  [[nodiscard]] std::int64_t time_of(const TmvEntry& entry) const {
    return entry.header.timestamp_us + shift_us;
  }
};

/// The instants of one or more recordings that play together. A lone performer's frames keep their
/// numbers and times. With several, the instants are the frames of the one who has most, and of
/// others where that one is absent, and they are numbered from 0. Several recordings start
/// together.
class RecordingTimeline {
 public:
  /// How long the one instant of still models lasts, and how often a room is told of each.
  static constexpr std::int64_t kStillUs = 1'000'000;

  /// The recordings must outlive this.
  explicit RecordingTimeline(std::span<const Recording* const> recordings);

  /// Those who have frames.
  [[nodiscard]] std::span<const CastMember> cast() const { return cast_; }
  /// The cast, and then those who only speak.
  [[nodiscard]] std::span<const CastMember> members() const { return members_; }
  [[nodiscard]] std::span<const int> frame_numbers() const { return numbers_; }

  /// Whether all of the cast are single models.
  [[nodiscard]] bool is_still() const;

  /// `number` must be a frame's. It lasts until end_us().
  [[nodiscard]] std::int64_t time_us(int number) const;
  [[nodiscard]] std::int64_t end_us(int number) const;

  /// As time_us(), but the first frame also takes in the sound that leads up to it.
  [[nodiscard]] std::int64_t start_us(int number) const {
    return time_us(number) - (number == numbers_.front() ? 40'000 : 0);
  }

  /// The index of the frame that a member shows at a time, if they are there.
  static std::optional<std::size_t> frame_at(const CastMember& member, std::int64_t time_us);

 private:
  [[nodiscard]] std::size_t index_of(int number) const;

  std::vector<CastMember> cast_;
  std::vector<CastMember> members_;
  std::vector<int> numbers_;
  std::vector<std::int64_t> times_us_;
};

}  // namespace telemesh
