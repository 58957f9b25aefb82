#include "telemesh/deformation/distortion.h"

#include <algorithm>
#include <map>

namespace telemesh {

RegionWeights equal_region_weights() {
  RegionWeights weights;
  weights.fill(1);
  return weights;
}

RegionWeights default_region_weights() {
  RegionWeights weights = equal_region_weights();
  for (const Bone bone : {Bone::kLeftHand, Bone::kRightHand, Bone::kLeftFoot, Bone::kRightFoot})
    weights[index_of(bone)] = 0.5F;
  return weights;
}

std::vector<Seam> find_seams(const Mesh& mesh, std::span<const Bone> segments,
                             const BoneFrames& frames) {
  std::map<std::pair<Bone, Bone>, std::vector<std::array<std::uint32_t, 2>>> regions;
  for (const Triangle& triangle : mesh.triangles) {
    for (int corner = 0; corner < 3; ++corner) {
      // An edge of a closed mesh comes once each way.
      const std::uint32_t a = triangle[corner];
      const std::uint32_t b = triangle[(corner + 1) % 3];
      if (segments[a] < segments[b]) regions[{segments[a], segments[b]}].push_back({a, b});
    }
  }
  std::vector<Seam> seams;
  for (const auto& [bones, edges] : regions) {
    Seam seam{bones.first, bones.second, static_cast<int>(edges.size()), {}};
    const Eigen::Isometry3f first_from_world = frames[index_of(seam.first)].inverse();
    const Eigen::Isometry3f second_from_world = frames[index_of(seam.second)].inverse();
    const std::size_t count = std::min(edges.size(), Seam::kMostEdges);
    for (std::size_t i = 0; i < count; ++i) {
      const auto [a, b] = edges[(2 * i + 1) * edges.size() / (2 * count)];
      seam.edges.push_back({first_from_world * mesh.positions[a],
                            second_from_world * mesh.positions[b],
                            (mesh.positions[a] - mesh.positions[b]).norm()});
    }
    seams.push_back(std::move(seam));
  }
  return seams;
}

[[gnu::flatten]] float region_score(const Seam& seam, const BoneFrames& target) {
  const Eigen::Isometry3f first_from_second =
      target[index_of(seam.first)].inverse() * target[index_of(seam.second)];
  const Eigen::Matrix3f turn = first_from_second.linear();
  const Eigen::Vector3f shift = first_from_second.translation();
  float change_m = 0;
  float length_m = 0;
  for (const Seam::Edge& edge : seam.edges) {
    change_m += std::abs((turn * edge.second + shift - edge.first).norm() - edge.length_m);
    length_m += edge.length_m;
  }
  // Marching cubes makes some edges of next to no length, and a small seam may have no others.
  constexpr float kShortestEdgeM = 0.005F;
  length_m = std::max(length_m, kShortestEdgeM * static_cast<float>(seam.edges.size()));
  return seam.edges.empty() ? 0 : change_m / length_m;
}

float distortion_score(std::span<const Seam> seams, const BoneFrames& target,
                       const RegionWeights& weights) {
  float sum = 0;
  for (const Seam& seam : seams) {
    sum += std::min(weights[index_of(seam.first)], weights[index_of(seam.second)]) *
           region_score(seam, target);
  }
  return seams.empty() ? 0 : sum / static_cast<float>(seams.size());
}

}  // namespace telemesh
