#pragma once

#include <span>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// 1 inside a closed mesh that faces outward, and 0 outside.
double winding_number(const Mesh& closed, const Eigen::Vector3f& point);

/// Lipman, Levin and Cohen-Or 2008: points as a sum of a cage's vertices and of its faces' normals.
/// Moving the cage bends them, and keeps their detail.
class GreenCoordinates {
 public:
  /// The cage is as checked_cage() or cage_around() gives it.
  GreenCoordinates(Mesh cage, std::span<const Eigen::Vector3f> points, Executor& executor);

  [[nodiscard]] const Mesh& cage() const { return cage_; }

  /// Where the points are when the cage's vertices are at `moved`.
  [[nodiscard]] std::vector<Eigen::Vector3f> deform(std::span<const Eigen::Vector3f> moved) const;

 private:
  /// The vertices, and then each face's normal times its stretch.
  [[nodiscard]] Eigen::Matrix3Xf terms_of(std::span<const Eigen::Vector3f> vertices) const;

  Mesh cage_;
  std::vector<Eigen::Vector3f> points_;
  Eigen::Matrix3Xf rest_terms_;
  /// A row for each point, and a column for each term.
  Eigen::MatrixXf weights_;
};

}  // namespace telemesh
