#include "telemesh/reconstruction/grid_placement.h"

#include "telemesh/geometry/image.h"

namespace telemesh {
namespace {

// Splatting reaches two nodes from a sample, and the divergence one more.
constexpr int kLeastPaddingNodes = 3;
constexpr int kGrowthStep = 32;
constexpr float kMostAnisotropy = 1.6F;

Eigen::Array3i nominal_size(int resolution) { return Eigen::Array3i(1, 2, 1) * (1 << resolution); }

}  // namespace

Eigen::Vector3f choose_voxel_size(const Eigen::Vector3f& extent_m, int resolution, float finest_m) {
  const Eigen::Array3i size = nominal_size(resolution);
  const Eigen::Array3i padding = (size / 16).max(kLeastPaddingNodes + 1);
  const Eigen::Array3f fitted = extent_m.array() / (size - 2 * padding).cast<float>();
  return fitted.max(std::max({fitted.maxCoeff() / kMostAnisotropy, fitted.y(), finest_m}));
}

Eigen::AlignedBox3f with_padding(const Eigen::AlignedBox3f& box, int resolution) {
  const Eigen::Vector3f half = choose_voxel_size(box.sizes(), resolution, 0).array() *
                               nominal_size(resolution).cast<float>() / 2;
  return {box.center() - half, box.center() + half};
}

Grid place_grid(const Eigen::AlignedBox3f& box, const Eigen::Vector3f& voxel_size_m,
                int resolution) {
  const Eigen::Array3i nominal = nominal_size(resolution);
  const Eigen::Array3f spanned = (box.sizes().array() / voxel_size_m.array()).min(1e5F);
  const Eigen::Array3i needed = spanned.cast<int>() + 2 * kLeastPaddingNodes + 2;
  Eigen::Array3i size = nominal.max((needed + kGrowthStep - 1) / kGrowthStep * kGrowthStep);
  const double most_nodes = std::min(8 * nominal.cast<double>().prod(), 1e8);
  while (size.cast<double>().prod() > most_nodes) {
    Eigen::Index widest = 0;
    (size - nominal).maxCoeff(&widest);
    size[widest] -= kGrowthStep;
  }
  const Eigen::Array3f first =
      box.center().array() / voxel_size_m.array() - (size - 1).cast<float>() / 2;
  return {size, voxel_size_m, first.unaryExpr([](float node) { return round_to_int(node); })};
}

}  // namespace telemesh
