#include "telemesh/pipelines/stream_take.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/memory_limit.h"
#include "telemesh/pipelines/paced_frames.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {

void stream_take(const FrameSource& source, const StreamJob& job, const UplinkMaker& make_uplink,
                 Executor& executor, Progress& progress, StreamReport& report) {
  if (!gives_isosurface(job.options.method)) {
    throw InputError(
        "A stream holds closed surfaces, and this method gives open ones.\nLeave out --method.");
  }
  const std::vector<int> numbers = job.frames.select(source.frame_numbers(), source.name());
  const std::unique_ptr<Uplink> uplink = make_uplink();
  MeshMaker maker(source, job.options, {}, executor, progress);
  BroadcastOptions options = BroadcastOptions::live();
  options.tracks.bits = job.bits.value_or(options.tracks.bits);
  if (job.color_bit_rate) options.tracks.video = {.most_bits_per_second = *job.color_bit_rate};
  TakeBroadcaster broadcaster(source, maker, uplink->sender(), job.name, options, executor,
                              progress);
  PacedFrames frames(
      source, numbers, job.loops, progress,
      job.most_kept_bytes.value_or(std::min(available_memory() / 4, std::size_t{4} << 30)));

  const Stopwatch since_start;
  bool has_warned = false;
  while (true) {
    if (rest_while_unwatched({&uplink, 1}, progress)) {
      frames.rewind();
      broadcaster.restart();
    }
    const std::optional<PacedFrames::Frame> frame = frames.next();
    if (!frame) break;
    const auto waited =
        std::chrono::duration_cast<std::chrono::microseconds>(current_moment() - frame->arrival);
    const MessageHeader header{
        .number = frame->number,
        .timestamp_us = frame->timestamp_us,
        .arrival_us = unix_time_us() - waited.count() + uplink->clock_offset_us()};
    maker.shape_live(*frame->group);
    for (std::string& message : broadcaster.encode(*frame->group, header, uplink->demand())) {
      report.bytes += message.size();
      uplink->publish(std::move(message));
    }
    if (++report.frames <= 1000) {
      StageTimes stages = maker.figures().stages;
      stages.add(broadcaster.stages());
      report.stages.add(stages);
    }
    report.skipped = frames.skipped();
    report.duration_s = since_start.elapsed_ms() / 1000;
    if (report.frames >= 60 && report.skipped > report.frames / 4 &&
        !std::exchange(has_warned, true)) {
      progress.warn(
          "this machine does not keep up, so frames are skipped. Lower --resolution, or "
          "reconstruct to a .tmv first and play that.");
    }
  }
  uplink->finish();
}

}  // namespace telemesh
