#pragma once

#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/recording.h"
#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {

/// Plays a recording at its own pace, with a sender for each performer. Tracks that it does not
/// hold are made from it while viewers ask for them. Otherwise as stream_take().
void stream_recording(const Recording& recording, const StreamJob& job,
                      const UplinkMaker& make_uplink, Executor& executor, Progress& progress,
                      StreamReport& report);

}  // namespace telemesh
