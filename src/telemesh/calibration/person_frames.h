#pragma once

#include "telemesh/calibration/first_guess.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"

namespace telemesh {

/// The source's cameras as they are, its backgrounds, and up to `count` evenly spread instants, in
/// which the person is masked. A camera without masks gets them from its own depth alone: what is
/// in front of its background, or else of the floor and the walls. Frames that cannot be read are
/// passed over. Throws InputError if none can.
FirstGuess read_person_frames(const FrameSource& source, std::size_t count, Executor& executor);

}  // namespace telemesh
