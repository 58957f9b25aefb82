#include "telemesh/deformation/green_coordinates.h"

#include <numbers>

namespace telemesh {
namespace {

/// A triangle as seen from a point.
struct SeenTriangle {
  std::array<Eigen::Vector3d, 3> corners;
  Eigen::Array3d distances;

  SeenTriangle(const Mesh& mesh, const Triangle& triangle, const Eigen::Vector3f& point) {
    for (int c = 0; c < 3; ++c) {
      corners[c] = mesh.positions[triangle[c]].cast<double>() - point.cast<double>();
      distances[c] = corners[c].norm();
    }
  }

  /// Positive from behind (van Oosterom and Strackee 1983).
  [[nodiscard]] double solid_angle() const {
    double sum = distances.prod();
    for (int c = 0; c < 3; ++c)
      sum += distances[c] * corners[(c + 1) % 3].dot(corners[(c + 2) % 3]);
    return 2 * std::atan2(corners[0].dot(corners[1].cross(corners[2])), sum);
  }

  /// The triangle's shares of its three vertices' coordinates, and its own coordinate: the double
  /// and the single layer potential, as sums over its edges.
  [[nodiscard]] Eigen::Vector4d coordinates() const {
    const Eigen::Vector3d area_normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    const double double_area = area_normal.norm();
    if (double_area == 0) return Eigen::Vector4d::Zero();
    const Eigen::Vector3d normal = area_normal / double_area;
    const double height = corners[0].dot(normal);
    const double angle = solid_angle();
    std::array<Eigen::Vector3d, 3> outward;
    Eigen::Vector3d along_rim = Eigen::Vector3d::Zero();
    Eigen::Vector4d result(0, 0, 0, -height * angle);
    for (int c = 0; c < 3; ++c) {
      const Eigen::Vector3d& from = corners[(c + 1) % 3];
      const double length = (corners[(c + 2) % 3] - from).norm();
      const double reach = distances[(c + 1) % 3] + distances[(c + 2) % 3];
      const double mean_inverse = std::log((reach + length) / (reach - length)) / length;
      outward[c] = (corners[(c + 2) % 3] - from).cross(normal);
      along_rim += mean_inverse * outward[c];
      result[3] += mean_inverse * outward[c].dot(from);
    }
    for (int c = 0; c < 3; ++c)
      result[c] = outward[c].dot(angle * corners[(c + 1) % 3] + height * along_rim) / double_area;
    return result / (4 * std::numbers::pi);
  }
};

}  // namespace

double winding_number(const Mesh& closed, const Eigen::Vector3f& point) {
  double sum = 0;
  for (const Triangle& triangle : closed.triangles)
    sum += SeenTriangle(closed, triangle, point).solid_angle();
  return sum / (4 * std::numbers::pi);
}

GreenCoordinates::GreenCoordinates(Mesh cage, std::span<const Eigen::Vector3f> points,
                                   Executor& executor)
    : cage_(std::move(cage)),
      points_(points.begin(), points.end()),
      rest_terms_(terms_of(cage_.positions)),
      weights_(Eigen::MatrixXf::Zero(std::ssize(points), rest_terms_.cols())) {
  executor.for_each_range(points.size(), 256, [&](std::size_t begin, std::size_t end) {
    for (Eigen::Index face = std::ssize(cage_.positions);
         const Triangle& triangle : cage_.triangles) {
      for (auto p = static_cast<Eigen::Index>(begin); std::cmp_less(p, end); ++p) {
        const Eigen::Vector4f shares =
            SeenTriangle(cage_, triangle, points[p]).coordinates().cast<float>();
        for (int c = 0; c < 3; ++c) weights_(p, triangle[c]) += shares[c];
        weights_(p, face) = shares[3];
      }
      ++face;
    }
  });
}

Eigen::Matrix3Xf GreenCoordinates::terms_of(std::span<const Eigen::Vector3f> vertices) const {
  Eigen::Matrix3Xf terms(3, vertices.size() + cage_.triangles.size());
  Eigen::Index column = 0;
  for (const Eigen::Vector3f& vertex : vertices) terms.col(column++) = vertex;
  for (const auto& [a, b, c] : cage_.triangles) {
    const auto sides_in = [&](std::span<const Eigen::Vector3f> all) {
      return std::pair<Eigen::Vector3d, Eigen::Vector3d>((all[b] - all[a]).cast<double>(),
                                                         (all[c] - all[a]).cast<double>());
    };
    const auto [u, v] = sides_in(cage_.positions);
    const auto [new_u, new_v] = sides_in(vertices);
    const double squares = new_u.squaredNorm() * v.squaredNorm() - 2 * new_u.dot(new_v) * u.dot(v) +
                           new_v.squaredNorm() * u.squaredNorm();
    const double squared_area = u.cross(v).squaredNorm();
    const double stretch =
        squared_area > 0 ? std::sqrt(std::max(squares, 0.0) / (2 * squared_area)) : 0;
    terms.col(column++) = (stretch * new_u.cross(new_v).normalized()).cast<float>();
  }
  return terms;
}

std::vector<Eigen::Vector3f> GreenCoordinates::deform(
    std::span<const Eigen::Vector3f> moved) const {
  // The sum at rest is the points themselves, so only the terms that have changed cost anything.
  const Eigen::Matrix3Xf changes = terms_of(moved) - rest_terms_;
  Eigen::MatrixX3f moves = Eigen::MatrixX3f::Zero(weights_.rows(), 3);
  for (Eigen::Index term = 0; term < changes.cols(); ++term) {
    for (int axis = 0; axis < 3; ++axis) {
      if (changes(axis, term) != 0) moves.col(axis) += changes(axis, term) * weights_.col(term);
    }
  }
  std::vector<Eigen::Vector3f> points = points_;
  for (Eigen::Index p = 0; p < moves.rows(); ++p) points[p] += moves.row(p).transpose();
  return points;
}

}  // namespace telemesh
