#pragma once

#include "telemesh/motion_graph/match_points.h"

namespace telemesh {

/// `b` is `a` itself for a clip against itself.
MatchSheet make_match_sheet(std::vector<std::string> clips, const PointClip& a, const PointClip& b,
                            const MatchPoints& found, float threshold_m);

/// The sheet as a message of sender 1. Nothing, after a warning, if it has too many frames.
std::optional<std::string> matrix_message(const MatchSheet& sheet, Progress& progress);

/// With the frames' numbers along its sides, a ring around each match, and a key to its colours.
ColorImage draw_matrix(const MatchSheet& sheet);

}  // namespace telemesh
