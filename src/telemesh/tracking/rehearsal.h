#pragma once

#include "telemesh/core/progress.h"
#include "telemesh/tracking/tracker.h"

namespace telemesh {

/// Lets a tracker get to know the people of a take before it tracks the frames `numbers`, so that
/// their bones have one length throughout, and the first frame is as good as any. It costs up to
/// three seconds of the take. Frames that cannot be read are passed over.
void rehearse(Tracker& tracker, const FrameSource& source, std::span<const int> numbers,
              const Survey& survey, const ReconstructionOptions& options, Executor& executor,
              Progress& progress);

}  // namespace telemesh
