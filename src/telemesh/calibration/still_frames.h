#pragma once

#include <vector>

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"

namespace telemesh {

/// At most `most` of a source's frame numbers, evenly spread.
std::vector<int> spread_frames(const FrameSource& source, std::size_t most);

/// One frame for each camera of a scene that holds still: the median of each pixel's depth readings
/// (Alexiadis et al. 2017, II-B), and one colour image if there is any. The cameras may have taken
/// turns. Throws InputError for a camera without depth.
std::vector<CameraFrame> still_frames(const FrameSource& source, Executor& executor,
                                      Progress& progress);

}  // namespace telemesh
