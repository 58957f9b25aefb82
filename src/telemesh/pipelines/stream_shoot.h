#pragma once

#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/shoot.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {

/// Reconstructs what the shoot's calibrated cameras see and sends it into a room, until `progress`
/// throws. It goes on with whichever cameras deliver, and surveys the stage anew when the rig
/// changes.
void stream_shoot(Shoot& shoot, const StreamJob& job, const UplinkMaker& make_uplink,
                  Executor& executor, Progress& progress, StreamReport& report);

}  // namespace telemesh
