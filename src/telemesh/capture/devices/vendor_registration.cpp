#include "telemesh/capture/devices/vendor_registration.h"

#include <Eigen/Cholesky>

namespace telemesh {
namespace {

/// fx, fy, cx, cy, k1, a small turn, and a shift.
using ColorTerms = Eigen::Matrix<double, 11, 1>;

void set_color_terms(const ColorTerms& terms, Camera& camera) {
  camera.color =
      Lens{camera.color->width, camera.color->height, terms[0], terms[1], terms[2], terms[3],
           {terms[4]}};
  camera.color_from_depth.linear() =
      Eigen::Quaterniond(2, terms[5], terms[6], terms[7]).normalized().toRotationMatrix();
  camera.color_from_depth.translation() = terms.tail<3>();
}

struct RegisteredPoint {
  Eigen::Vector3d point;
  Eigen::Vector2d pixel;

  [[nodiscard]] Eigen::Vector2d miss_px(const Camera& camera) const {
    return camera.color->pixel_of((camera.color_from_depth * point).hnormalized()) - pixel;
  }
};

std::vector<RegisteredPoint> sample_registration(VendorRegistration registration,
                                                 const Camera& camera) {
  const Lens& depth = camera.depth;
  const Eigen::AlignedBox2d image(
      Eigen::Vector2d::Ones(), Eigen::Vector2d(camera.color->width - 2, camera.color->height - 2));
  const int step = std::max(depth.width / 24, 1);
  std::vector<RegisteredPoint> samples;
  for (const int depth_mm : {800, 1200, 2000, 4000}) {
    for (int y = step / 2; y < depth.height; y += step) {
      for (int x = step / 2; x < depth.width; x += step) {
        const std::optional<Eigen::Vector2d> pixel = registration(x, y, depth_mm);
        if (!pixel || !image.contains(*pixel)) continue;
        const Eigen::Vector3d ray((x - depth.cx) / depth.fx, (y - depth.cy) / depth.fy, 1);
        samples.push_back({ray * depth_mm * 0.001, *pixel});
      }
    }
  }
  return samples;
}

}  // namespace

bool adopt_registration(VendorRegistration registration, Camera& camera) {
  const std::vector<RegisteredPoint> samples = sample_registration(registration, camera);
  if (samples.size() < 200) return false;

  constexpr double kNudge = 1e-6;
  ColorTerms terms = ColorTerms::Zero();
  terms.head<4>() << camera.color->fx, camera.color->fy, camera.color->cx, camera.color->cy;
  Camera fitted = camera;
  std::vector<Camera> nudged(ColorTerms::RowsAtCompileTime, camera);
  for (int round = 0; round < 10; ++round) {
    set_color_terms(terms, fitted);
    for (int i = 0; i < terms.size(); ++i) {
      set_color_terms(terms + kNudge * ColorTerms::Unit(i), nudged[i]);
    }
    Eigen::Matrix<double, 11, 11> normal = Eigen::Matrix<double, 11, 11>::Zero();
    ColorTerms gradient = ColorTerms::Zero();
    for (const RegisteredPoint& sample : samples) {
      const Eigen::Vector2d miss = sample.miss_px(fitted);
      Eigen::Matrix<double, 2, 11> slopes;
      for (int i = 0; i < terms.size(); ++i) {
        slopes.col(i) = (sample.miss_px(nudged[i]) - miss) / kNudge;
      }
      normal += slopes.transpose().lazyProduct(slopes);
      gradient += slopes.transpose() * miss;
    }
    terms -= normal.ldlt().solve(gradient);
  }
  set_color_terms(terms, fitted);

  double squares = 0;
  for (const RegisteredPoint& sample : samples) squares += sample.miss_px(fitted).squaredNorm();
  const double rms_px = std::sqrt(squares / static_cast<double>(samples.size()));
  if (!(rms_px < 3 && terms.head<2>().minCoeff() > 0)) return false;
  camera = fitted;
  return true;
}

}  // namespace telemesh
