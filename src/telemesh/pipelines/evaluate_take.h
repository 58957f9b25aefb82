#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/io/take.h"
#include "telemesh/pipelines/evaluation.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {

struct EvaluateJob {
  /// Cameras that take no part in the reconstruction.
  std::vector<std::string> held_out;
  /// Cameras that do. By default, all the others.
  std::vector<std::string> used;
  /// A mesh or a sequence to score in place of our own reconstruction. A single mesh is scored
  /// against every chosen frame.
  std::filesystem::path mesh;
  FrameRanges frames;
  ReconstructionOptions options;
  PaintOptions paint;
  /// How many of the worst frames get pictures.
  std::size_t illustrated_frames = 0;
};

/// Scores a reconstruction against every camera of a take, and against its truth if it has one.
/// Throws InputError.
Evaluation evaluate_take(const Take& take, const EvaluateJob& job, Executor& executor,
                         Progress& progress);

/// The same for anything that open_frames() opens.
Evaluation evaluate_frames(const std::filesystem::path& path, const EvaluateJob& job,
                           Executor& executor, Progress& progress);

}  // namespace telemesh
