#include "telemesh/deformation/laplacian.h"

#include "telemesh/deformation/tangent_triangles.h"
#include "telemesh/geometry/point_index.h"

namespace telemesh {
namespace {

class LaplacianAssembly {
 public:
  explicit LaplacianAssembly(std::span<const Eigen::Vector3f> positions)
      : positions_(positions), mass_(Eigen::VectorXd::Zero(std::ssize(positions))) {}

  void add_triangles(std::span<const Triangle> triangles, double share) {
    double sum = 0;
    for (const Triangle& t : triangles) sum += length(t[0], t[1]) + length(t[1], t[2]);
    const double margin = 1e-4 * sum / static_cast<double>(2 * triangles.size() + 1);
    for (const Triangle& t : triangles) {
      if (t[0] != t[1] && t[1] != t[2] && t[2] != t[0]) add_triangle(t, share, margin);
    }
  }

  /// A point that spans no triangle still belongs to the cloud.
  void add_stray_points() {
    if (positions_.size() < 2 || mass_.minCoeff() > 0) return;
    const double usual = mass_.sum() / static_cast<double>(mass_.size());
    const PointIndex index({positions_.begin(), positions_.end()});
    for (std::uint32_t v = 0; v < positions_.size(); ++v) {
      if (mass_[v] > 0) continue;
      const std::vector<std::uint32_t> near = index.nearest(positions_[v], 4);
      for (const std::uint32_t other : near) add_edge(v, other, 0.5);
      mass_[v] = usual > 0 ? usual : std::pow(length(v, near.back()), 2);
    }
  }

  void add_edge(std::uint32_t a, std::uint32_t b, double weight) {
    if (a == b) return;
    for (const auto& [i, j] : {std::pair(a, b), {b, a}}) {
      entries_.emplace_back(i, j, -weight);
      entries_.emplace_back(i, i, weight);
    }
  }

  [[nodiscard]] bool has_mass(std::uint32_t vertex) const { return mass_[vertex] > 0; }

  Laplacian finish() && {
    Laplacian laplacian{Eigen::SparseMatrix<double>(mass_.size(), mass_.size()), std::move(mass_)};
    laplacian.stiffness.setFromTriplets(entries_.begin(), entries_.end());
    return laplacian;
  }

 private:
  [[nodiscard]] double length(std::uint32_t a, std::uint32_t b) const {
    return (positions_[a].cast<double>() - positions_[b].cast<double>()).norm();
  }

  /// From the lengths alone, all made a little longer where the triangle is nearly flat.
  void add_triangle(const Triangle& t, double share, double margin) {
    Eigen::Array3d sides(length(t[1], t[2]), length(t[2], t[0]), length(t[0], t[1]));
    sides += std::max(margin - (sides.sum() - 2 * sides.maxCoeff()), 0.0);
    const double half = sides.sum() / 2;
    const double area = std::sqrt(half * (half - sides).prod());
    if (!(area > 0)) return;
    for (int c = 0; c < 3; ++c) {
      const double cotangent = (sides.square().sum() - 2 * sides[c] * sides[c]) / (4 * area);
      add_edge(t[(c + 1) % 3], t[(c + 2) % 3], share * cotangent / 2);
      mass_[t[c]] += share * area / 3;
    }
  }

  std::span<const Eigen::Vector3f> positions_;
  Eigen::VectorXd mass_;
  std::vector<Eigen::Triplet<double>> entries_;
};

}  // namespace

Laplacian laplacian_of(const Mesh& mesh, std::span<const VertexTie> ties, Executor& executor) {
  LaplacianAssembly assembly(mesh.positions);
  if (mesh.triangles.empty()) {
    assembly.add_triangles(tangent_triangles(mesh.positions, executor), 1.0 / 3);
    assembly.add_stray_points();
  } else {
    assembly.add_triangles(mesh.triangles, 1);
  }
  for (const auto& [a, b] : ties) {
    if (assembly.has_mass(a) && assembly.has_mass(b)) assembly.add_edge(a, b, 1);
  }
  return std::move(assembly).finish();
}

}  // namespace telemesh
