#include "telemesh/pipelines/stream_recording.h"

#include <sys/resource.h>
#include <unistd.h>

#include <deque>
#include <future>

#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/avatar_files.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/timeline_cursor.h"

namespace telemesh {
namespace {

/// Makes the light and JPEG tracks of a performer on a thread of its own, so that the viewers who
/// need them delay no others. It skips the frames that it is too slow for.
class SideTracks {
 public:
  SideTracks(const CastMember& member, Uplink& uplink, const TranscodeOptions& options)
      : uplink_(&uplink), cursor_(member, uplink.sender(), options, serial_executor()) {}

  void play(std::int64_t from_us, std::int64_t to_us, const TrackSet& demand,
            const TimelineCursor::Stamp& stamp) {
    if (is_forbidden_) return;
    if (work_.valid() && work_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
      return;
    TrackSet tracks;
    for (const Track track : kMeshTracks) {
      if (track != Track::kMesh && demand.has(track)) tracks.add(track);
    }
    if (tracks == TrackSet()) return rest();
    work_ = std::async(std::launch::async, [=, this] {
      // On Linux this is the thread's priority, and not the process's.
      setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), 10);
      Progress silent;  // The main track reports any damage.
      for (std::string& message : cursor_.read_frames(from_us, to_us, tracks, stamp, silent)) {
        uplink_->publish(std::move(message));
      }
    });
  }

  /// Whoever travels as an avatar shows no viewer their own shape.
  void forbid() { is_forbidden_ = true; }

  /// Waits for the frame in hand. The next is a key.
  void rest() {
    if (work_.valid()) work_.get();
    cursor_.restart();
  }

 private:
  Uplink* uplink_;
  TimelineCursor cursor_;
  bool is_forbidden_ = false;
  std::future<void> work_;
};

/// The character that a performer travels as, or none for meshes. Throws InputError if the
/// recording lacks what the job asks for.
Outfit avatar_for(const CastMember& member, const StreamJob& job, Progress& progress) {
  const RecordedPerformer& performer = *member.performer;
  const std::string name = member.recording->name();
  if (performer.frames.empty()) return {};
  if (performer.skeletons.empty() && (job.skeletons.is_tracked || job.skeletons.avatar)) {
    throw InputError(
        "{} holds no skeletons, and they cannot be found from its meshes.\n"
        "Give the take, or reconstruct it with --skeleton.",
        name);
  }
  if (job.skeletons.avatar) return {job.skeletons.avatar, job.skeletons.avatar_model};
  if (job.mode == (performer.is_avatar() ? StreamMode::kMesh : StreamMode::kAvatar)) {
    throw InputError("{} holds {}", name,
                     performer.is_avatar()
                         ? "an avatar, and no meshes.\nLeave out --mode."
                         : "no character.\nGive --avatar a rigged humanoid glTF or GLB.");
  }
  if (!performer.is_avatar()) return {};
  return complete_outfit(read_recorded_outfit(*member.recording, performer), progress);
}

class RecordingPlayer {
 public:
  RecordingPlayer(const Recording& recording, const StreamJob& job, const UplinkMaker& make_uplink,
                  Executor& executor, Progress& progress, StreamReport& report)
      : progress_(&progress),
        report_(&report),
        timeline_(std::array{&recording}),
        numbers_(job.frames.select(timeline_.frame_numbers(), recording.name())) {
    for (const CastMember& member : timeline_.members()) {
      const Outfit avatar = avatar_for(member, job, progress);
      uplinks_.push_back(make_uplink());
      cursors_.emplace_back(member, uplinks_.back()->sender(),
                            TranscodeOptions{job.bits, job.color_bit_rate}, executor);
      side_tracks_.emplace_back(member, *uplinks_.back(),
                                TranscodeOptions{job.bits, job.color_bit_rate});
      if (avatar) {
        cursors_.back().wear(avatar);
        side_tracks_.back().forbid();
      }
      if (!job.name.empty()) cursors_.back().rename(job.name);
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
      rest_side_tracks();
      for (TimelineCursor& cursor : cursors_) cursor.restart();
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
    rest_side_tracks();
    for (const std::unique_ptr<Uplink>& uplink : uplinks_) uplink->finish();
  }

 private:
  void rest_side_tracks() {
    for (SideTracks& tracks : side_tracks_) tracks.rest();
  }

  void play_frame(int number) {
    constexpr std::int64_t kLongestPauseUs = 2'000'000;
    // After a stall it goes on from where it was, and does not rush to make up for it.
    if (current_moment() - due_ > std::chrono::milliseconds(250)) due_ = current_moment();
    wait_until(due_, *progress_);
    const std::int64_t time_us = timeline_.time_us(number);
    const std::int64_t end_us = timeline_.end_us(number);
    bool has_frame = false;
    for (std::size_t k = 0; k < cursors_.size(); ++k) {
      Uplink& uplink = *uplinks_[k];
      const TimelineCursor::Stamp stamp{clock_us_ - time_us, static_cast<int>(number_shift_),
                                        unix_time_us() + uplink.clock_offset_us()};
      const std::size_t before = cursors_[k].frames_read();
      TrackSet tracks = {Track::kMesh};
      if (uplink.demand().has(Track::kAsset)) tracks.add(Track::kAsset);
      for (std::string& message : cursors_[k].read(time_us, end_us, tracks, stamp, *progress_)) {
        report_->bytes += message.size();
        uplink.publish(std::move(message));
      }
      side_tracks_[k].play(time_us, end_us, uplink.demand(), stamp);
      has_frame |= cursors_[k].frames_read() > before;
    }
    report_->frames += has_frame ? 1 : 0;
    report_->duration_s = since_start_.elapsed_ms() / 1000;
    const std::int64_t length_us =
        std::clamp<std::int64_t>(end_us - time_us, 1000, kLongestPauseUs);
    clock_us_ += length_us;
    due_ += std::chrono::microseconds(length_us);
  }

  Progress* progress_;
  StreamReport* report_;
  RecordingTimeline timeline_;
  std::vector<int> numbers_;
  std::vector<std::unique_ptr<Uplink>> uplinks_;
  std::deque<TimelineCursor> cursors_;
  std::deque<SideTracks> side_tracks_;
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
