#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/progress.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/reconstruction/options.h"

namespace telemesh {

struct DistanceJob {
  /// Anything that has meshes or point clouds. Relative figures are shares of the size of `a`.
  std::filesystem::path a;
  std::filesystem::path b;
  /// If not empty, `a` is written here, coloured by its vertices' distance to `b`.
  std::filesystem::path error_mesh = {};
  /// The distance that is red there. By default, each frame's largest at a vertex.
  std::optional<double> red_at_m = {};
  FrameRanges frames = {};
  ModelReadOptions reading = {};
  /// For each surface of each frame.
  int samples = 100'000;
  /// At which a take is reconstructed.
  int resolution = ReconstructionOptions().resolution;
};

/// In metres.
struct DistanceFigures {
  DistanceSummary a_to_b;
  DistanceSummary b_to_a;
  /// Of the box around A.
  double diagonal = 0;
};

struct FrameDistance {
  int a_number = 0;
  int b_number = 0;
  DistanceFigures figures;
  /// In the error mesh.
  double red_at_m = 0;
};

struct DistanceReport {
  DistanceJob job;
  std::vector<FrameDistance> frames;
  /// The frames' largest maximum, and their mean, RMS and diagonal on average.
  DistanceFigures overall;
};

/// Sequences of equal length are paired in order, and others by their frames' numbers. A lone frame
/// is compared with each of the other's. Throws InputError.
DistanceReport measure_distance(const DistanceJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
