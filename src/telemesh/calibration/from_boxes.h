#pragma once

#include "telemesh/calibration/first_guess.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Finds each camera from the four boxes of vision/box_structure.h (Alexiadis et al. 2017, II-B):
/// median depth, the markers' corners, robust Procrustes, and refinement on depth. A camera that
/// can read no marker is found from depth alone. The world is the structure's. Throws InputError,
/// which names the cameras that do not see it.
FirstGuess guess_from_boxes(const FrameSource& source, Executor& executor, Progress& progress);

/// Finds each camera from depth alone, by any structure with flat faces that stands on the floor.
/// The mesh may have any axis up. Its unit is taken to be the power of ten that makes it 0.3 to 3 m
/// long. Throws InputError, as above.
FirstGuess guess_from_structure(const FrameSource& source, Mesh structure, Executor& executor,
                                Progress& progress);

}  // namespace telemesh
