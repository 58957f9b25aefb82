#pragma once

#include <optional>
#include <string>
#include <vector>

#include "telemesh/evaluation/view_scores.h"
#include "telemesh/pipelines/frame_loop.h"

namespace telemesh {

/// Distances between a mesh and the outer surface of a simulated take's truth.
struct TruthScores {
  double to_truth_mean_mm = 0;
  double from_truth_mean_mm = 0;
  /// Over both directions.
  double rms_mm = 0;
  double hausdorff_mm = 0;
};

struct FrameScores {
  int number = 0;
  /// One for each of the evaluation's cameras.
  std::vector<ViewScores> views;
  std::optional<TruthScores> truth;
};

struct ScoredCamera {
  std::string name;
  bool is_held_out = false;
};

/// The camera with the highest silhouette error in one of the worst frames.
struct WorstView {
  int frame = 0;
  std::size_t camera = 0;
  ViewScores scores;
  ViewPictures pictures;
};

struct Evaluation {
  std::string take;
  /// The method, or the mesh's path.
  std::string subject;
  std::vector<ScoredCamera> cameras;
  std::vector<FrameScores> frames;
  std::vector<SkippedFrame> skipped;
  /// Worst first, by the held-out cameras if there are any.
  std::vector<WorstView> worst;

  /// Means over the frames, of the scores that are present.
  [[nodiscard]] ViewScores camera_mean(std::size_t camera) const;
  /// Over the held-out cameras, or over the others.
  [[nodiscard]] ViewScores group_mean(bool held_out) const;
  [[nodiscard]] ViewScores group_mean(bool held_out, const FrameScores& frame) const;
  [[nodiscard]] bool has_group(bool held_out) const;
  /// The means, and the largest Hausdorff distance.
  [[nodiscard]] std::optional<TruthScores> truth_summary() const;
};

}  // namespace telemesh
