#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <optional>

#include "telemesh/geometry/image.h"

namespace telemesh {

enum class LensModel : std::uint8_t {
  kOpenCv,
  /// The Azure Kinect's: centred on `distortion_center`, with no factor 2 in the tangential terms.
  kRational6Kt,
};

/// A camera's intrinsics, in OpenCV's convention: x right, y down, z forward. A "ray" is the point
/// (x / z, y / z) of the plane z = 1.
struct Lens {
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  /// k1 k2 p1 p2 k3 k4 k5 k6.
  std::array<double, 8> distortion{};
  LensModel model = LensModel::kOpenCv;
  Eigen::Vector2d distortion_center = Eigen::Vector2d::Zero();
  /// The model holds for rays up to this far from its centre. 0 is no limit.
  double max_radius = 0;

  /// A lens without distortion, centred on the image.
  static Lens pinhole(int width, int height, double focal_px);

  [[nodiscard]] bool is_distorted() const { return distortion != std::array<double, 8>{}; }

  /// The pixel on which a ray lands.
  [[nodiscard]] Eigen::Vector2d pixel_of(const Eigen::Vector2d& ray) const;

  /// The ray that lands on a pixel, if the model has one.
  [[nodiscard]] std::optional<Eigen::Vector2d> ray_of(const Eigen::Vector2d& pixel) const;

  /// How far from its centre the model can be trusted: `max_radius`, or less where the polynomial
  /// turns back and would fold rays from outside the view into the image.
  [[nodiscard]] double valid_radius() const;

  /// The lens of the same image with `factor` times as many pixels along each side.
  [[nodiscard]] Lens scaled(double factor) const;

  /// The lens of a part of the image.
  [[nodiscard]] Lens cropped(const PixelRect& rect) const;

  bool operator==(const Lens&) const = default;
};

/// A lens's distortion, in the precision that the caller works in.
template <typename Scalar>
struct Distortion {
  using Vector = Eigen::Matrix<Scalar, 2, 1>;

  std::array<Scalar, 8> k{};
  Vector center = Vector::Zero();
  Scalar tangential_factor = 2;

  Distortion() = default;
  explicit Distortion(const Lens& lens)
      : center(lens.distortion_center.cast<Scalar>()),
        tangential_factor(lens.model == LensModel::kOpenCv ? 2 : 1) {
    for (std::size_t i = 0; i < k.size(); ++i) k[i] = static_cast<Scalar>(lens.distortion[i]);
  }

  [[nodiscard]] Scalar radial_gain(Scalar r2) const {
    return (1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) /
           (1 + r2 * (k[5] + r2 * (k[6] + r2 * k[7])));
  }

  [[nodiscard]] Vector apply(Scalar ray_x, Scalar ray_y) const {
    const Scalar x = ray_x - center.x();
    const Scalar y = ray_y - center.y();
    const Scalar r2 = x * x + y * y;
    const Scalar gain = radial_gain(r2);
    const Scalar cross = tangential_factor * x * y;
    return {gain * x + k[2] * cross + k[3] * (r2 + 2 * x * x) + center.x(),
            gain * y + k[3] * cross + k[2] * (r2 + 2 * y * y) + center.y()};
  }
};

/// The ray of every pixel. It is not a number where the lens has none.
Image<Eigen::Vector2f> make_ray_table(const Lens& lens);

inline bool has_same_size(const Lens& a, const Lens& b) {
  return a.width == b.width && a.height == b.height;
}

}  // namespace telemesh
