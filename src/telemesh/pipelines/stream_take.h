#pragma once

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {

/// Reconstructs a source live, at its own pace, and sends it. It rests while nobody can see it, and
/// then starts from the first frame. Only `progress` ends one that loops. Throws InputError.
void stream_take(const FrameSource& source, const StreamJob& job, const UplinkMaker& make_uplink,
                 Executor& executor, Progress& progress, StreamReport& report);

}  // namespace telemesh
