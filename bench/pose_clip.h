#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "telemesh/broadcast/stage_snapshot.h"
#include "telemesh/geometry/triangle_index.h"
#include "telemesh/pipelines/casting.h"
#include "telemesh/studio/performer.h"

namespace telemesh::bench {

/// A simulated take as the pose sender meets it: our tracker's skeleton for each frame, and the
/// reconstructed surface of every tenth. Four kinect2 cameras film it, without colour.
class PoseClip {
 public:
  static constexpr int kFramesInCandidate = 10;

  /// It is filmed once, and then kept in `folder`.
  PoseClip(const Role& role, int most_frames, const std::filesystem::path& folder);

  std::string name;
  /// For each frame. A frame's number is its index.
  std::vector<std::vector<TrackedBody>> bodies;
  /// By frame, where there is both a surface and a skeleton.
  std::map<int, StageSnapshot> snapshots;

  /// The character's own surface, without what is inside it.
  [[nodiscard]] Mesh truth(int frame) const;

 private:
  std::shared_ptr<const Performer> performer_;
  std::vector<Triangle> outer_triangles_;
};

/// The true surface of one frame, to measure others against.
class TrueSurface {
 public:
  explicit TrueSurface(const Mesh& truth);

  /// In millimetres: from points spread over either surface to the other.
  [[nodiscard]] std::vector<float> distances_mm(const Mesh& shown) const;

 private:
  TriangleIndex index_;
  std::vector<Eigen::Vector3f> samples_;
};

float root_mean_square(std::span<const float> values);

}  // namespace telemesh::bench
