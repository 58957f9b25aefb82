#include "telemesh/face/plain_face.h"

#include <vector>

#include "telemesh/face/face_chart.h"

namespace telemesh {
namespace {

/// In millimetres from the tip of the nose.
float plain_face_height(float x, float y) {
  const auto bell = [](float u, float v) { return std::exp(-u * u - v * v); };
  const float jaw = std::max(-y - 20, 0.0F) / 9000;
  const float oval = -21 - x * x * (1.0F / 190 + jaw) - std::pow(x / 35.5F, 4.0F) -
                     12 * std::pow(y / (y > 0 ? 100.0F : 85.0F), 4.0F);
  const float mouth = 8 * bell(x / 26, (y + 30) / 20);
  const float sockets = -9 * bell((std::abs(x) - 31) / 17, (y - 36) / 14);
  const float nose = 20 * bell(x / 14, y / (y > 0 ? 28.0F : 11.0F));
  return oval + mouth + sockets + nose;
}

Eigen::Vector3f plain_face_point(float x, float y) {
  return ordinary_nose_tip() + Eigen::Vector3f(x, y, plain_face_height(x, y)) / 1000;
}

/// Closer together around the nose, which decides where a face is.
std::vector<SurfaceSample> plain_face_samples(int step_mm, float size) {
  std::vector<SurfaceSample> samples;
  for (int row = -70 / step_mm; row <= 70 / step_mm; ++row) {
    for (int column = -56 / step_mm; column <= 56 / step_mm; ++column) {
      const auto x = static_cast<float>(column * step_mm);
      const auto y = static_cast<float>(row * step_mm);
      const bool is_nose = std::hypot(x, y - 8) < 30;
      if (std::hypot(x / 56, y / 72) > 1 || (!is_nose && (row + column) % 2 != 0)) continue;
      const Eigen::Vector3f across = plain_face_point(x + 2, y) - plain_face_point(x - 2, y);
      const Eigen::Vector3f along = plain_face_point(x, y + 2) - plain_face_point(x, y - 2);
      samples.push_back(
          {ordinary_nose_tip() + size * (plain_face_point(x, y) - ordinary_nose_tip()),
           across.cross(along).normalized()});
    }
  }
  return samples;
}

/// Whether the depth under a fit is a face's, and not a ball's, a poster's or the side of a head.
bool is_face_shaped(const MeasuredDepth& depth, const DepthFit& fit, FaceProof proof) {
  const float most_error_m = proof == FaceProof::kDepthAlone ? 0.005F : 0.0065F;
  constexpr float kLeastNoseM = 0.009F;
  if (!(fit.error_m < most_error_m)) return false;
  if (proof == FaceProof::kOval) return true;
  const Eigen::Isometry3f face_from_camera = fit.camera_from_face.inverse();
  // How far forward the depth is around a place. Not a number where there is none.
  const auto forward_m = [&](float x, float y) {
    Eigen::Vector2f sum = Eigen::Vector2f::Zero();
    for (const float dy : {-3.0F, 0.0F, 3.0F}) {
      for (const float dx : {-3.0F, 0.0F, 3.0F}) {
        if (const auto seen = depth.on_ray(fit.camera_from_face * plain_face_point(x + dx, y + dy)))
          sum += Eigen::Vector2f((face_from_camera * *seen).z(), 1);
      }
    }
    return sum.x() / sum.y();
  };
  // A nose stands out from the cheeks by more than the forehead does from its sides. It may hide
  // one cheek.
  const auto standing_out_m = [&](float y) {
    return forward_m(0, y) - std::fmin(forward_m(-27, y), forward_m(27, y));
  };
  const float nose_m = standing_out_m(2);
  const float over_lip_m = forward_m(0, 2) - (forward_m(0, -22) + forward_m(0, 36)) / 2;
  const float forehead_m = std::fmax(standing_out_m(62), 0.0F);
  // An ear stands out too, but the head goes on to both sides of it, where a face falls away.
  constexpr float kLeastFallM = 0.038F;
  if (proof == FaceProof::kDepthAlone &&
      forward_m(0, 2) - std::fmax(forward_m(-75, 10), forward_m(75, 10)) < kLeastFallM)
    return false;
  return nose_m > kLeastNoseM && over_lip_m > kLeastNoseM / 2 &&
         nose_m - forehead_m > kLeastNoseM / 2;
}

}  // namespace

std::optional<DepthFit> fit_plain_face(const MeasuredDepth& depth, const Eigen::Vector3f& near,
                                       const Eigen::Vector3f& up, float reach_m, FaceProof proof) {
  constexpr float kStartsApartM = 0.015F;
  constexpr std::size_t kFinalists = 8;
  constexpr float kLeastUpright = 0.7F;
  static const std::vector<SurfaceSample> few = plain_face_samples(9, 0.92F);
  static const std::array sizes = {plain_face_samples(5, 0.85F), plain_face_samples(5, 1)};
  Eigen::Matrix3f towards;
  towards.col(2) = -near.normalized();
  towards.col(0) = up.cross(towards.col(2)).normalized();
  towards.col(1) = towards.col(2).cross(towards.col(0));

  std::vector<DepthFit> fits;
  const int steps = round_to_int(reach_m / kStartsApartM);
  for (int row = -steps; row <= steps; ++row) {
    for (int column = -steps; column <= steps; ++column) {
      const std::optional<Eigen::Vector3f> tip = depth.on_ray(
          near + towards * Eigen::Vector3i(column, row, 0).cast<float>() * kStartsApartM);
      if (!tip || std::abs(tip->z() - near.z()) > 0.15F) continue;
      for (const float yaw : {-0.55F, 0.0F, 0.55F}) {
        Eigen::Isometry3f start(towards * Eigen::AngleAxisf(yaw, Eigen::Vector3f::UnitY()));
        start.translation() = *tip - start.linear() * ordinary_nose_tip();
        fits.push_back(align_to_depth(few, depth, start, 3));
      }
    }
  }
  std::ranges::stable_sort(fits, {}, &DepthFit::error_m);
  // Most starts end in one place, which may be the mouth.
  std::vector<Eigen::Vector3f> tips;
  DepthFit best;
  for (const DepthFit& rough : fits) {
    const Eigen::Vector3f tip = rough.camera_from_face * ordinary_nose_tip();
    if (std::ranges::any_of(tips, [&](const Eigen::Vector3f& other) {
          return (other - tip).norm() < kStartsApartM / 2;
        }))
      continue;
    tips.push_back(tip);
    for (const std::vector<SurfaceSample>& samples : sizes) {
      const DepthFit fit = align_to_depth(samples, depth, rough.camera_from_face, 10);
      if (fit.error_m < best.error_m && is_face_shaped(depth, fit, proof) &&
          fit.camera_from_face.linear().col(1).dot(towards.col(1)) > kLeastUpright)
        best = fit;
    }
    if (tips.size() == kFinalists) break;
  }
  return std::isfinite(best.error_m) ? std::optional(best) : std::nullopt;
}

}  // namespace telemesh
