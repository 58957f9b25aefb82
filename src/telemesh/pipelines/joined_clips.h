#pragma once

#include "telemesh/animation/point_clip.h"
#include "telemesh/pipelines/source_clip.h"

namespace telemesh {

/// What is cut and joined.
enum class CutMaterial : std::uint8_t {
  /// Poses of the first clip's own skeleton.
  kMotion,
  /// Poses of the tracked body, for a character to wear.
  kAvatar,
  /// Captured meshes, with the bodies that were tracked in them.
  kMeshes,
};

/// Clips in a row: on one skeleton, at one rate, and on one floor.
struct JoinedClips {
  std::vector<SourceClip> sources;
  /// For each source.
  std::vector<Eigen::Isometry3f> joined_from_world = {};
  /// In metres. Unless the material is kMotion, it is the body_skeleton() of `physique`.
  Skeleton skeleton = {};
  Humanoid body = {};
  Physique physique = {};
  /// From metres to the first clip's unit, or to centimetres if it has none.
  float bvh_scale = 100;
  PointClip points = {};
  /// For each of the frames of `points`: its pose, and the index of the nearest among its source's.
  std::vector<Pose> poses = {};
  std::vector<std::size_t> source_frames = {};

  [[nodiscard]] const SourceClip& source_of(std::size_t frame) const {
    return sources[static_cast<std::size_t>(points.frames[frame].clip)];
  }

  /// As its source has it.
  [[nodiscard]] const TrackedBody& tracked_body(std::size_t frame) const {
    return source_of(frame).frames[source_frames[frame]].bodies[0];
  }
};

/// The rate is the lowest of theirs. Clips of another build than the first are retargeted to it,
/// unless they are meshes. Throws InputError.
JoinedClips join_clips(std::vector<SourceClip> sources, CutMaterial material, Executor& executor,
                       Progress& progress);

}  // namespace telemesh
