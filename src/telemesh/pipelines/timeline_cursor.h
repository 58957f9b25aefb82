#pragma once

#include <memory>
#include <string>
#include <vector>

#include "telemesh/broadcast/transcoder.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/recording_timeline.h"

namespace telemesh {

/// Gives the messages of one member of a timeline, a stretch of time after another.
class TimelineCursor {
 public:
  /// The messages come from `sender`. All that the member points to must outlive this.
  TimelineCursor(const CastMember& member, std::uint32_t sender, const TranscodeOptions& options,
                 Executor& executor);

  /// How the messages are marked.
  struct Stamp {
    /// Added to the timeline's times, and to the stored numbers.
    std::int64_t shift_us = 0;
    int number_shift = 0;
    std::int64_t arrival_us = 0;
  };

  /// The frames and the sound from `from_us` up to `to_us`, after the performer's card if they are
  /// the first. A damaged message is left out, and the first is a warning.
  std::vector<std::string> read(std::int64_t from_us, std::int64_t to_us, const TrackSet& tracks,
                                const Stamp& stamp, Progress& progress);

  /// As read(), but the frames alone.
  std::vector<std::string> read_frames(std::int64_t from_us, std::int64_t to_us,
                                       const TrackSet& tracks, const Stamp& stamp,
                                       Progress& progress);

  /// The next messages begin the stream anew.
  void restart() {
    is_introduced_ = false;
    transcoder_.restart();
  }

  void rename(std::string name) { card_.name = std::move(name); }
  [[nodiscard]] std::size_t frames_read() const { return frames_read_; }

 private:
  /// Calls `add(index, header)` for each entry of that time.
  void for_each_within(const std::vector<TmvEntry>& entries, std::int64_t from_us,
                       std::int64_t to_us, const Stamp& stamp, Progress& progress,
                       FunctionRef<void(std::size_t, MessageHeader)> add);

  CastMember member_;
  std::uint32_t sender_;
  PerformerCard card_;
  Transcoder transcoder_;
  bool is_introduced_ = false;
  bool has_warned_ = false;
  int sound_number_ = 0;
  std::size_t frames_read_ = 0;
};

}  // namespace telemesh
