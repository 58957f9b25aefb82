#include "telemesh/pipelines/stream_recording.h"

#include <deque>

#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/performer_player.h"

namespace telemesh {
namespace {

class RecordingPlayer {
 public:
  RecordingPlayer(const Recording& recording, const StreamJob& job, const UplinkMaker& make_uplink,
                  Executor& executor, Progress& progress, StreamReport& report)
      : progress_(&progress),
        report_(&report),
        timeline_(std::array{&recording}),
        numbers_(job.frames.select(timeline_.frame_numbers(), recording.name())) {
    if (timeline_.cast().size() > 1 && !job.repository.empty()) {
      throw InputError(
          "{} holds several performers, and a repository is one's.\nLeave out --repository.",
          recording.name());
    }
    for (const CastMember& member : timeline_.members()) check_playable(member, job);
    for (const CastMember& member : timeline_.members()) {
      uplinks_.push_back(make_uplink());
      players_.emplace_back(timeline_, member, numbers_, job, *uplinks_.back(), executor, progress);
      const std::vector<TmvEntry>& frames = member.performer->frames;
      if (!frames.empty())
        numbers_in_round_ =
            std::max<std::int64_t>(numbers_in_round_, std::int64_t{frames.back().header.number} -
                                                          frames.front().header.number + 1);
    }
    clock_us_ = timeline_.time_us(numbers_.front());
  }

  /// Returns early if nobody is left to watch.
  void play_round() {
    if (rest_while_unwatched(uplinks_, *progress_)) {
      for (PerformerPlayer& player : players_) player.restart();
      due_ = current_moment();
    }
    const std::size_t frames_before = report_->frames;
    bool is_whole = true;
    for (const int number : numbers_) {
      is_whole = uplinks_[0]->is_watched();
      if (!is_whole) break;
      play_frame(number);
    }
    if (is_whole && report_->frames == frames_before) {
      throw InputError("{}: the frames are all damaged.", timeline_.cast()[0].recording->name());
    }
    // Before numbers run out, after a year, they start again.
    number_shift_ = (number_shift_ + numbers_in_round_) % (std::int64_t{1} << 30);
  }

  void finish() {
    wait_until(due_, *progress_);
    for (PerformerPlayer& player : players_) player.finish();
    count_bytes();
    for (const std::unique_ptr<Uplink>& uplink : uplinks_) uplink->finish();
    report_->duration_s = since_start_.elapsed_ms() / 1000;
  }

 private:
  void count_bytes() {
    report_->bytes = 0;
    for (PerformerPlayer& player : players_) report_->bytes += player.bytes();
  }

  void play_frame(int number) {
    // After a stall it goes on from where it was, and does not rush to make up for it.
    if (current_moment() - due_ > std::chrono::milliseconds(250)) due_ = current_moment();
    wait_until(due_, *progress_);
    const std::int64_t time_us = timeline_.time_us(number);
    const std::int64_t end_us = timeline_.end_us(number);
    bool has_frame = false;
    const TimelineCursor::Stamp stamp{clock_us_ - time_us, static_cast<int>(number_shift_),
                                      unix_time_us()};
    for (PerformerPlayer& player : players_) has_frame |= player.play(time_us, end_us, stamp);
    count_bytes();
    report_->frames += has_frame ? 1 : 0;
    report_->duration_s = since_start_.elapsed_ms() / 1000;
    const std::int64_t length_us = paced_length_us(end_us - time_us);
    clock_us_ += length_us;
    due_ += std::chrono::microseconds(length_us);
  }

  Progress* progress_;
  StreamReport* report_;
  RecordingTimeline timeline_;
  std::vector<int> numbers_;
  std::vector<std::unique_ptr<Uplink>> uplinks_;
  std::deque<PerformerPlayer> players_;
  std::int64_t numbers_in_round_ = 1;
  std::int64_t number_shift_ = 0;
  /// The next frame's timestamp in the stream, and when it is to go.
  std::int64_t clock_us_ = 0;
  Moment due_ = current_moment();
  Stopwatch since_start_;
};

}  // namespace

void stream_recording(const Recording& recording, const StreamJob& job,
                      const UplinkMaker& make_uplink, Executor& executor, Progress& progress,
                      StreamReport& report) {
  if (!recording.problem().empty()) progress.warn(recording.problem());
  RecordingPlayer player(recording, job, make_uplink, executor, progress, report);
  job.on_ready();
  for (bool is_first = true; is_first || job.loops; is_first = false) player.play_round();
  player.finish();
}

}  // namespace telemesh
