#include "telemesh/pipelines/stream_take.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/memory_limit.h"
#include "telemesh/pipelines/frame_sender.h"
#include "telemesh/pipelines/live_resolution.h"
#include "telemesh/pipelines/paced_frames.h"
#include "telemesh/pipelines/pacing.h"

namespace telemesh {
namespace {

void rehearse_first(const FrameSource& source, int number, FrameSender& sender) {
  FrameGroup group;
  try {
    source.read(number, group);
  } catch (const InputError&) {
    return;  // The frame is reported when its time comes.
  }
  sender.rehearse(group, source.timestamp_us(number));
}

}  // namespace

void stream_take(const FrameSource& source, const StreamJob& job, const UplinkMaker& make_uplink,
                 Executor& executor, Progress& progress, StreamReport& report) {
  check_streamable(job);
  std::vector<int> numbers = job.frames.select(source.frame_numbers(), source.name());
  const std::unique_ptr<Uplink> uplink = make_uplink();
  StreamJob fitted = job;
  if (job.picks_resolution.value_or(false)) {
    fitted.options.resolution = pick_live_resolution(
        source, job, nullptr, numbers.back() - numbers.front(),
        source.timestamp_us(numbers.back()) - source.timestamp_us(numbers.front()), executor,
        progress);
  }
  FrameSender sender(source, fitted, *uplink, executor, progress, report);
  if (!uplink->is_watched() || job.bit_rate || job.mode == StreamMode::kPose)
    rehearse_first(source, numbers.front(), sender);
  PacedFrames frames(
      source, std::move(numbers), job.loops, progress,
      job.most_kept_bytes.value_or(std::min(available_memory() / 4, std::size_t{4} << 30)));
  job.on_ready();
  for (std::size_t skipped = 0;; skipped = frames.skipped()) {
    if (!uplink->is_watched()) sender.flush();
    if (sender.is_flushed() && rest_while_unwatched({&uplink, 1}, progress)) {
      frames.rewind();
      sender.restart();
    }
    const std::optional<PacedFrames::Frame> frame = frames.next();
    if (!frame) break;
    sender.send(*frame->group, frame->number, frame->timestamp_us, frame->arrival,
                frames.skipped() - skipped);
  }
  sender.finish();
  uplink->finish();
}

}  // namespace telemesh
