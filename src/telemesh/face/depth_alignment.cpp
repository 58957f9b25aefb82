#include "telemesh/face/depth_alignment.h"

#include <Eigen/Cholesky>

namespace telemesh {

std::optional<Eigen::Vector3f> MeasuredDepth::on_ray(const Eigen::Vector3f& point) const {
  constexpr float kEdgeM = 0.02F;
  const std::optional<Eigen::Vector3f> pixel = lens_.project_inside(point);
  if (!pixel) return std::nullopt;
  const float nearest = at(round_to_int(pixel->x()), round_to_int(pixel->y()));
  if (nearest == 0) return std::nullopt;
  const float z = sample_bilinear(*image_, pixel->x(), pixel->y(), [&](std::uint16_t value) {
    const float own = unit_m_ * static_cast<float>(value);
    return std::abs(own - nearest) < kEdgeM ? own : nearest;
  });
  return point * (z / point.z());
}

DepthFit align_to_depth(std::span<const SurfaceSample> surface, const MeasuredDepth& depth,
                        const Eigen::Isometry3f& start, int steps) {
  using Vector6 = Eigen::Matrix<float, 6, 1>;
  constexpr float kLeastCosine = 0.3F;
  // Turns are measured by how far they move a point this far from the middle.
  constexpr float kLeverM = 0.1F;
  constexpr float kSoftM = kFitReachM / 4;
  DepthFit fit = {start};
  for (int step = 0;; ++step) {
    Eigen::Matrix<float, 6, 6> normal_matrix = 0.02F * Eigen::Matrix<float, 6, 6>::Identity();
    Vector6 pull = Vector6::Zero();
    float squares = 0;
    float count = 0;
    const Eigen::Vector3f middle = fit.camera_from_face.translation();
    for (const SurfaceSample& sample : surface) {
      const Eigen::Vector3f point = fit.camera_from_face * sample.position;
      const Eigen::Vector3f normal = fit.camera_from_face.linear() * sample.normal;
      if (-normal.dot(point) < kLeastCosine * point.norm()) continue;
      ++count;
      const std::optional<Eigen::Vector3f> seen = depth.on_ray(point);
      if (!seen || std::abs(seen->z() - point.z()) > 4 * kFitReachM) {
        squares += kFitReachM * kFitReachM;
        continue;
      }
      const float gap = normal.dot(*seen - point);
      squares += std::min(gap * gap, kFitReachM * kFitReachM);
      Vector6 row;
      row << (point - middle).cross(normal) / kLeverM, normal;
      const float weight = 1 / (1 + gap * gap / (kSoftM * kSoftM));
      normal_matrix.noalias() += weight * row * row.transpose();
      pull += weight * gap * row;
    }
    if (3 * count < static_cast<float>(surface.size()) || count == 0) return {start};
    fit.error_m = std::sqrt(squares / count);
    if (step == steps) return fit;
    const Vector6 move = normal_matrix.llt().solve(pull);
    const Eigen::Vector3f turn = move.head<3>() / kLeverM;
    fit.camera_from_face.linear() =
        Eigen::AngleAxisf(turn.norm(), turn.normalized()) * fit.camera_from_face.linear();
    fit.camera_from_face.translation() += move.tail<3>();
  }
}

}  // namespace telemesh
