#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/animation/body_rig.h"

namespace telemesh {

// The distortion score of Raghuraman and Prabhakaran 2015, section 5.2. It is that of the uncut
// mesh with each segment moved rigidly, where only the edges between two segments change.

/// The paper's region: the edges between two segments, a joint's or those of a weld.
struct Seam {
  /// A longer seam is scored by this many of its edges, evenly spread.
  static constexpr std::size_t kMostEdges = 12;

  /// Each end is in the frame of its own bone.
  struct Edge {
    Eigen::Vector3f first;
    Eigen::Vector3f second;
    /// As it was captured.
    float length_m = 0;
  };

  Bone first = Bone::kHips;
  Bone second = Bone::kHips;
  /// How many edges the whole seam has.
  int edge_count = 0;
  std::vector<Edge> edges;
};

/// How much each bone matters. A region's weight is the lesser of its two bones'.
using RegionWeights = std::array<float, kBoneCount>;

/// The paper's experiments weigh all regions alike.
RegionWeights equal_region_weights();
/// Less for hands and feet, which are captured worst, as the paper advises.
RegionWeights default_region_weights();

/// `segments` has the bone of each vertex, and `frames` are those of the mesh's own skeleton.
std::vector<Seam> find_seams(const Mesh& mesh, std::span<const Bone> segments,
                             const BoneFrames& frames);

/// Eq. 1: the absolute change in the edges' lengths, as a share of those lengths.
float region_score(const Seam& seam, const BoneFrames& target);

/// Eq. 2: the weighted mean over the regions. It is 0 in the mesh's own pose.
float distortion_score(std::span<const Seam> seams, const BoneFrames& target,
                       const RegionWeights& weights);

}  // namespace telemesh
