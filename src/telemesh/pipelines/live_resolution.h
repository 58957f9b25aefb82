#pragma once

#include "telemesh/capture/held_frames.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {

/// The highest resolution, up to `highest`, whose frames take no more than 85 % of their
/// time. The rest is for the sockets, the tracker, and poses that are more work than the trial's.
/// It is the lowest if none does, and those that cannot fit are never tried.
int highest_resolution_within(double frame_ms, int highest, FunctionRef<double(int)> work_ms);

/// Tells when a live sender should go down a resolution. The trial was of one pose, before any
/// viewer came. A sender that is behind shrinks its colour sooner than this speaks.
class RateWatch {
 public:
  /// After each frame, with how many were skipped just before it. True once in 150 frames, if more
  /// than a tenth of them were skipped.
  bool is_behind_after(std::size_t skipped);

 private:
  std::size_t sent_ = 0;
  std::size_t skipped_ = 0;
};

/// That resolution, by timing one frame on its way to messages: `packed`, as live cameras deliver
/// it, or without that the source's middle frame, decoded. So many `frames` come in `span_us`.
/// Throws InputError.
int pick_live_resolution(const FrameSource& source, const StreamJob& job, const PackedGroup* packed,
                         int frames, std::int64_t span_us, Executor& executor, Progress& progress);

}  // namespace telemesh
