#pragma once

#include "telemesh/core/function_ref.h"
#include "telemesh/motion_graph/match_points.h"

// Which of the matches of some clips in a row, against themselves, are worth a cut.

namespace telemesh {

/// Where frame `to` is played in place of frame `from`.
struct Cut {
  std::size_t from = 0;
  std::size_t to = 0;
  float distance_m = 0;
  /// Brings what is entered to where the walk was.
  FloorMove left_from_entered = {};
};

/// What else speaks against a cut, in metres. It is asked only about close candidates.
using CutJudge = FunctionRef<float(const Cut&)>;

/// From the later frame of the best match back to the earlier. There must be a match.
Cut choose_loop(const PointClip& clip, const MatchPoints& found, CutJudge judge);

/// A few for each two runs, in both directions: the best, spread out in time, and those that leave
/// least of the runs unused. Within a run they only go back.
std::vector<Cut> choose_cuts(const PointClip& clip, const MatchPoints& found, CutJudge judge);

}  // namespace telemesh
