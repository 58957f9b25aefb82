#include "telemesh/pipelines/stream_take.h"

#include <future>

#include "telemesh/core/input_error.h"
#include "telemesh/io/memory_limit.h"
#include "telemesh/pipelines/load_governor.h"
#include "telemesh/pipelines/paced_frames.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {
namespace {

BroadcastOptions live_options(const StreamJob& job) {
  BroadcastOptions options = BroadcastOptions::live();
  options.tracks.bits = job.bits.value_or(options.tracks.bits);
  if (job.color_bit_rate) options.tracks.video = {.most_bits_per_second = *job.color_bit_rate};
  return options;
}

/// Each frame is encoded on a thread of its own, while the next is reconstructed.
class TakeStreamer {
 public:
  TakeStreamer(const FrameSource& source, const std::vector<int>& numbers, const StreamJob& job,
               std::unique_ptr<Uplink> uplink, Executor& executor, Progress& progress,
               StreamReport& report)
      : job_(&job),
        progress_(&progress),
        report_(&report),
        uplink_(std::move(uplink)),
        maker_(source, job.options, {}, executor, progress),
        broadcaster_(source, maker_, uplink_->sender(), job.name, live_options(job), executor,
                     progress),
        frames_(
            source, numbers, job.loops, progress,
            job.most_kept_bytes.value_or(std::min(available_memory() / 4, std::size_t{4} << 30))) {}

  void run() {
    job_->on_ready();
    while (true) {
      if (!uplink_->is_watched()) finish_encoding();
      if (!encoding_.valid() && rest_while_unwatched({&uplink_, 1}, *progress_)) {
        frames_.rewind();
        broadcaster_.restart();
      }
      const std::optional<PacedFrames::Frame> frame = frames_.next();
      if (!frame) break;
      send(*frame);
    }
    finish_encoding();
    uplink_->finish();
  }

 private:
  void send(const PacedFrames::Frame& frame) {
    const auto waited =
        std::chrono::duration_cast<std::chrono::microseconds>(current_moment() - frame.arrival);
    const MessageHeader header{
        .number = frame.number,
        .timestamp_us = frame.timestamp_us,
        .arrival_us = unix_time_us() - waited.count() + uplink_->clock_offset_us()};
    maker_.shape_live(*frame.group);
    finish_encoding();
    keep_up();
    broadcaster_.prepare(*frame.group, header);
    encoding_ = std::async(std::launch::async, [this, tracks = uplink_->demand(),
                                                stages = maker_.figures().stages]() mutable {
      Encoded encoded{0, std::move(stages)};
      broadcaster_.encode(tracks, [&](std::string message) {
        encoded.bytes += message.size();
        uplink_->publish(std::move(message));
      });
      encoded.stages.add(broadcaster_.stages());
      return encoded;
    });
  }

  void finish_encoding() {
    if (!encoding_.valid()) return;
    const Encoded encoded = encoding_.get();
    report_->bytes += encoded.bytes;
    report_->duration_s = since_start_.elapsed_ms() / 1000;
    if (++report_->frames <= 1000) report_->stages.add(encoded.stages);
  }

  void keep_up() {
    constexpr int kLightMosaicPixels = 600'000;
    const std::size_t skipped =
        frames_.skipped() - std::exchange(report_->skipped, frames_.skipped());
    if (!job_->stays_sharp && governor_.add_frame(skipped)) {
      broadcaster_.limit_mosaic(governor_.is_light() ? kLightMosaicPixels
                                                     : BroadcastOptions::live().most_mosaic_pixels);
      progress_->note(
          governor_.is_light()
              ? "Frames are being skipped, so large colour images are shrunk. --sharp keeps them."
              : "Colour is at its full resolution again.");
    }
    if (report_->frames >= 90 && report_->skipped > report_->frames / 4 &&
        !std::exchange(has_warned_, true)) {
      progress_->warn(
          "this machine does not keep up, so frames are skipped. Lower --resolution, or "
          "reconstruct to a .tmv first and play that.");
    }
  }

  struct Encoded {
    std::size_t bytes;
    StageTimes stages;
  };

  const StreamJob* job_;
  Progress* progress_;
  StreamReport* report_;
  std::unique_ptr<Uplink> uplink_;
  MeshMaker maker_;
  TakeBroadcaster broadcaster_;
  PacedFrames frames_;
  LoadGovernor governor_;
  Stopwatch since_start_;
  bool has_warned_ = false;
  /// Last, so that it is waited for before the rest goes.
  std::future<Encoded> encoding_;
};

}  // namespace

void stream_take(const FrameSource& source, const StreamJob& job, const UplinkMaker& make_uplink,
                 Executor& executor, Progress& progress, StreamReport& report) {
  if (!gives_isosurface(job.options.method)) {
    throw InputError(
        "A stream holds closed surfaces, and this method gives open ones.\nLeave out --method.");
  }
  const std::vector<int> numbers = job.frames.select(source.frame_numbers(), source.name());
  TakeStreamer(source, numbers, job, make_uplink(), executor, progress, report).run();
}

}  // namespace telemesh
