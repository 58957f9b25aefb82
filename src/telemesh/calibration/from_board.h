#pragma once

#include "telemesh/calibration/first_guess.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/vision/charuco_board.h"

namespace telemesh {

/// Finds the cameras from a ChArUco board that is carried around the stage. Two cameras that see it
/// at one instant are tied by its corners, and the best ties chain all cameras together. Instants
/// at which it moved between their exposures are left out. Throws InputError, which names the
/// cameras that never see it, or never together with the rest.
FirstGuess guess_from_board(const FrameSource& source, const CharucoBoard& board,
                            Executor& executor, Progress& progress);

}  // namespace telemesh
