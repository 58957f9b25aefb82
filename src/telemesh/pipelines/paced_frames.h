#pragma once

#include <array>
#include <future>
#include <optional>
#include <vector>

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/progress.h"
#include "telemesh/network/packet.h"

namespace telemesh {

/// Plays a source as its cameras would: each frame comes at its time, and those that the taker is
/// too slow for are skipped. A short source is decoded beforehand, and a long one on the way.
class PacedFrames {
 public:
  struct Frame {
    /// Valid until the next call.
    const FrameGroup* group;
    /// The source's, and higher in each round.
    int number;
    std::int64_t timestamp_us;
    /// When its images were there, decoded.
    Moment arrival;
  };

  /// `source` and `progress` must outlive this. The frames are decoded beforehand if they take no
  /// more than `most_kept_bytes`.
  PacedFrames(const FrameSource& source, std::vector<int> numbers, bool loops, Progress& progress,
              std::size_t most_kept_bytes);

  /// Waits for the next frame. Nothing after the last. Frames that cannot be read are passed over
  /// with a warning; if that is all of them, it throws InputError.
  std::optional<Frame> next();

  /// Starts again from the first frame, now. Numbers and times go on rising.
  void rewind();

  [[nodiscard]] std::size_t skipped() const { return skipped_; }

 private:
  /// Counts frames from the start of the first round.
  using Step = std::int64_t;

  struct Reading {
    Step step = 0;
    const FrameGroup* group = nullptr;
    Moment done;
    std::chrono::steady_clock::duration took{};
  };

  void keep_if_short(std::size_t most_bytes);
  [[nodiscard]] std::size_t index_of(Step step) const {
    return static_cast<std::size_t>(step) % numbers_.size();
  }
  [[nodiscard]] std::int64_t time_us(Step step) const;
  [[nodiscard]] Moment due(Step step) const;
  [[nodiscard]] Step latest_due(Step least, Moment moment) const;
  void begin_reading(Step step);

  const FrameSource* source_;
  std::vector<int> numbers_;
  bool loops_;
  Progress* progress_;
  std::vector<std::int64_t> times_us_;
  std::int64_t round_us_ = 0;
  std::vector<FrameGroup> kept_;

  /// `first_step_` is due at `start_`.
  std::optional<Moment> start_;
  Step first_step_ = 0;
  Step next_step_ = 0;
  std::optional<Moment> handed_out_;
  std::size_t skipped_ = 0;
  std::size_t failures_in_a_row_ = 0;
  bool has_warned_ = false;

  /// One is with the taker while the other is read into.
  std::array<FrameGroup, 2> buffers_;
  std::size_t free_buffer_ = 0;
  Step reading_step_ = 0;
  std::future<Reading> reading_;
};

}  // namespace telemesh
