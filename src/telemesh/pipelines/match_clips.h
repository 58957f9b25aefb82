#pragma once

#include "telemesh/motion_graph/match_points.h"
#include "telemesh/pipelines/source_clip.h"

namespace telemesh {

struct MatchJob {
  std::filesystem::path a;
  /// Empty, or the same, for A against itself.
  std::filesystem::path b = {};
  /// A .json.
  std::filesystem::path output = {};
  /// Each a .png, or an .html in which it can be clicked. By default a .png beside the output.
  std::vector<std::filesystem::path> pictures = {};
  ClipChoice choice = {};
  MatchPointOptions options = {.most_matches = 1000};
  /// The frames worth reconstructing are those that so many of the best matches need.
  int served_matches = 3;
};

/// A match, by the inputs' own frame numbers.
struct NumberedMatch {
  int frame_a = 0;
  int frame_b = 0;
  float distance_m = 0;
  /// How far B is turned from A, anticlockwise from above.
  float yaw_deg = 0;
};

struct MatchReport {
  struct Clip {
    std::filesystem::path path;
    std::size_t frames = 0;
    /// As --frames takes them, and how many frames that is. Empty without a match.
    std::string ranges = {};
    std::size_t needed_frames = 0;
  };

  /// One, for a clip against itself.
  std::vector<Clip> clips;
  std::vector<std::filesystem::path> files;
  double frames_per_second = 0;
  std::size_t joints = 0;
  float threshold_m = 0;
  /// Best first.
  std::vector<NumberedMatch> matches;
  /// Even if it is over the threshold. Absent for a clip that never nears an earlier pose.
  std::optional<NumberedMatch> nearest;

  /// The share of all frames that need no reconstruction.
  [[nodiscard]] double saving() const;
};

/// Finding no match is no error. Throws InputError.
MatchReport match_clips(const MatchJob& job, Executor& executor, Progress& progress);

NumberedMatch numbered_match(const PointClip& a, const PointClip& b, const ComparedPair& pair,
                             int window);

/// Throws InputError, which begins with `names`, if the clips had too little to compare.
void check_comparable(const MatchPoints& found, std::string_view names);

}  // namespace telemesh
