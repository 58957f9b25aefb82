#pragma once

#include <memory>

#include "telemesh/io/recording.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/pipelines/triangulate_keypoints.h"

namespace telemesh {

/// How the clips of match, loop and graph are read.
struct ClipChoice {
  /// Of several people, the one who is there longest is taken unless this says who.
  PerformanceChoice performance = {};
  /// For folders of keypoints. Its own folder and frames are not used.
  KeypointInput keypoints = {};
  /// At which a take is reconstructed, if its meshes are wanted.
  int resolution = 7;
};

/// What one person does in one input.
struct SourceClip {
  std::filesystem::path path;
  /// Each has one body, in a world whose floor is level. There is at least one.
  std::vector<TrackedFrame> frames = {};
  /// Whether the bodies have poses, and not only points.
  bool has_poses = false;
  /// Of a file with a skeleton of its own, in its own units, and when that begins.
  std::optional<PersonMotion> motion = {};
  std::int64_t motion_start_us = 0;
  /// Of a .tmv or a take. Its first performer is the one.
  std::unique_ptr<Recording> recording = {};
  Eigen::Isometry3f level_from_world = Eigen::Isometry3f::Identity();

  /// Whether each frame has a captured mesh.
  [[nodiscard]] bool has_meshes() const;
};

/// From keypoints, a skeleton table, a TRC, a BVH, a glTF, a take or a .tmv. A take is
/// reconstructed into a nameless file beside `output`, unless it has keypoints and no meshes are
/// wanted. Throws InputError.
SourceClip read_source_clip(const std::filesystem::path& path, const ClipChoice& choice,
                            bool wants_meshes, const std::filesystem::path& output,
                            Executor& executor, Progress& progress);

/// What to call each of these clips. No two names are the same.
std::vector<std::string> clip_names_of(std::span<const std::filesystem::path> paths);

}  // namespace telemesh
