#pragma once

#include "telemesh/cli/arguments.h"
#include "telemesh/pipelines/cut_clips.h"

// What the arguments store into must outlive them.

namespace telemesh {

inline constexpr std::string_view kClipKinds =
    "keypoints, a .csv, .trc, .bvh or .glb, a take or a .tmv";

/// How clips are read and compared.
void add_clip_arguments(ClipChoice& choice, MatchPointOptions& options, Arguments& arguments);

/// Those, and how clips are cut and written.
void add_cut_arguments(CutJob& job, Arguments& arguments);

}  // namespace telemesh
