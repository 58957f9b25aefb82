#pragma once

#include "telemesh/calibration/first_guess.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"

namespace telemesh {

/// Finds the cameras from one person who stands or moves among them. The origin is below the
/// person, and the first camera is on +Z.
///
/// If most of the source's cameras have poses that still fit each other, those are held, and the
/// others are placed in their world. Throws InputError if there are fewer than two cameras, or if
/// one does not see the person.
FirstGuess guess_from_person(const FrameSource& source, Executor& executor, Progress& progress);

}  // namespace telemesh
