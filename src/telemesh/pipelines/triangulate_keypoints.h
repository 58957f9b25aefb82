#pragma once

#include <filesystem>
#include <string>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/motion_graph/triangulation.h"

namespace telemesh {

struct KeypointInput {
  /// See find_keypoint_folders().
  std::filesystem::path folder;
  /// If empty, the rig.json in the folder.
  std::filesystem::path calibration = {};
  /// If null, it is recognised from the keypoints.
  const KeypointModel* model = nullptr;
  FrameRanges frames = {};
  TriangulationOptions options = {};
  /// Whether the rate of `options` holds even in a take that has timestamps.
  bool is_rate_given = false;
};

struct TriangulatedKeypoints {
  Triangulation result;
  std::string_view model;
  /// For each camera, its name in the calibration and its folder's.
  std::vector<std::array<std::string, 2>> names;
  double frames_per_second = 30;
};

/// Throws InputError, also for a calibration that does not fit the keypoints.
TriangulatedKeypoints triangulate_keypoints(const KeypointInput& input, Executor& executor,
                                            Progress& progress);

std::string to_text(const TriangulatedKeypoints& report,
                    std::span<const std::filesystem::path> outputs);
std::string to_json(const TriangulatedKeypoints& report,
                    std::span<const std::filesystem::path> outputs);

}  // namespace telemesh
