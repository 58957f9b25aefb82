#pragma once

#include <optional>

#include "telemesh/codec/match_sheet.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/motion_graph/similarity_matrix.h"

namespace telemesh {

struct MatchPointOptions {
  SimilarityOptions similarity = {};
  float threshold_m = 0.06F;
  /// A match is the least of all that lie within this time of it, in both clips.
  double apart_s = 0.1;
  /// Only the best are kept.
  std::size_t most_matches = 100'000;
  /// For a clip against itself. If set, only pairs of one run that are at least this far apart
  /// count, as the two ends of a loop. Otherwise all do but the trivial ones beside the diagonal.
  std::optional<double> least_loop_s = {};
  /// The overview has no more cells along a side.
  int overview_side = 400;
};

struct MatchPoints {
  /// Best first. Against itself, `a` is the earlier frame.
  std::vector<ComparedPair> matches;
  /// The best, even if it is over the threshold. Absent if no two frames can be compared.
  std::optional<ComparedPair> nearest;
  MatrixOverview overview;
  JointSet joints;
  /// Frames to either side.
  int window = 0;
};

/// The local minima of the similarity matrix that are under the threshold. Pass the same object
/// twice for a clip against itself. Memory grows with the clips' lengths, and not their product.
MatchPoints find_matches(const PointClip& a, const PointClip& b, const MatchPointOptions& options,
                         Executor& executor, Progress& progress);

/// b_from_a for a pair that find_matches() gave, over its whole window.
FloorMove align_match(const PointClip& a, const PointClip& b, const ComparedPair& pair, int window);

}  // namespace telemesh
