#include "telemesh/deformation/surface_weights.h"
#include "telemesh/geometry/topology.h"

namespace telemesh {

namespace {

/// One for each bone, and one more to fill the last vector register.
using BoneShares = Eigen::Array<float, kBoneCount + 1, 1>;

/// A row of the cotangent Laplacian, with the vertex's share of the area.
struct HeatRow {
  std::vector<std::pair<std::uint32_t, float>> neighbours;
  float area_m2 = 0;
};

std::vector<HeatRow> heat_rows(const Mesh& mesh) {
  std::vector<HeatRow> rows(mesh.positions.size());
  const auto conduct = [&](std::uint32_t from, std::uint32_t to, float weight) {
    auto& neighbours = rows[from].neighbours;
    const auto known = std::ranges::find(neighbours, to, &std::pair<std::uint32_t, float>::first);
    (known == neighbours.end() ? neighbours.emplace_back(to, 0) : *known).second += weight;
  };
  for (const Triangle& triangle : mesh.triangles) {
    const float twice_area = std::max(mesh.area_normal(triangle).norm(), 1e-10F);
    for (int corner = 0; corner < 3; ++corner) {
      const std::uint32_t v = triangle[corner];
      const std::uint32_t a = triangle[(corner + 1) % 3];
      const std::uint32_t b = triangle[(corner + 2) % 3];
      const float cotangent =
          (mesh.positions[a] - mesh.positions[v]).dot(mesh.positions[b] - mesh.positions[v]) /
          twice_area;
      // Positive, so that no weight is negative, and bounded, so that slivers do not stall it.
      const float weight = std::clamp(cotangent, 0.02F, 4.0F) / 2;
      conduct(a, b, weight);
      conduct(b, a, weight);
      rows[v].area_m2 += twice_area / 6;
    }
  }
  return rows;
}

}  // namespace

[[gnu::flatten]] std::vector<SkinWeights> surface_weights(const SegmentedMesh& parts) {
  constexpr float kBlendPerRadius = 0.3F;
  // With more, a raised arm lifts the ribs.
  constexpr float kWidestBlendM = 0.02F;
  constexpr int kSweeps = 40;
  // Less moves nothing that can be seen, and costs bits.
  constexpr float kLeastWeight = 0.02F;
  const std::vector<HeatRow> rows = heat_rows(parts.mesh);
  std::vector<BoneShares> heat(rows.size(), BoneShares::Zero());
  const auto own = [&](std::size_t v) { return static_cast<Eigen::Index>(parts.segments[v]); };
  for (std::size_t v = 0; v < rows.size(); ++v) heat[v][own(v)] = 1;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (std::size_t v = 0; v < rows.size(); ++v) {
      const float blend_m =
          std::min(kBlendPerRadius * parts.flesh.pill(parts.segments[v]).radius_m(), kWidestBlendM);
      // The floor keeps far bones' heat from decaying into subnormal numbers, which are slow.
      BoneShares sum = BoneShares::Constant(1e-12F);
      sum[own(v)] = rows[v].area_m2 / (blend_m * blend_m) + 1e-6F;
      for (const auto& [other, weight] : rows[v].neighbours) sum += weight * heat[other];
      heat[v] = sum / sum.sum();
    }
  }
  std::vector<SkinWeights> weights;
  for (const BoneShares& shares : heat) {
    const BoneShares kept = (shares - kLeastWeight).max(0);
    weights.push_back(strongest_weights({kept.data(), kBoneCount}));
  }
  return weights;
}

std::vector<SkinWeights> rigid_weights(std::span<const Bone> segments) {
  std::vector<SkinWeights> weights;
  for (const Bone bone : segments) weights.push_back({{static_cast<std::uint16_t>(bone)}, {1}});
  return weights;
}

}  // namespace telemesh
