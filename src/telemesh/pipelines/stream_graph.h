#pragma once

#include "telemesh/io/recording.h"
#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {

/// Walks a recording's motion graph in a room, with each frame moved to where the walk has come. A
/// job that does not loop ends after as many frames as are stored. Otherwise as stream_recording().
void stream_graph(const Recording& recording, const StreamJob& job, const UplinkMaker& make_uplink,
                  Executor& executor, Progress& progress, StreamReport& report);

}  // namespace telemesh
