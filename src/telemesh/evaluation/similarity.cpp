#include "telemesh/evaluation/similarity.h"

#include <array>
#include <cmath>

namespace telemesh {
namespace {

using Plane2d = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr int kWindowRadius = 5;
constexpr double kWindowSigma = 1.5;
constexpr double kC1 = 0.01 * 255 * 0.01 * 255;
constexpr double kC2 = 0.03 * 255 * 0.03 * 255;
constexpr double kC3 = kC2 / 2;
constexpr std::array<double, 3> kLuminanceExponents = {0, 0, 0.1333};
constexpr std::array<double, 3> kStructureExponents = {0.0448, 0.3001, 0.1333};

/// What lies beyond the plane counts as 0.
Plane2d window_sums(const Plane2d& values) {
  const Eigen::Index rows = values.rows();
  const Eigen::Index columns = values.cols();
  const auto weight = [](int offset) {
    return std::exp(-offset * offset / (2 * kWindowSigma * kWindowSigma));
  };
  Plane2d sums = Plane2d::Zero(rows, columns);
  Eigen::Array<double, 1, Eigen::Dynamic> line(columns + kWindowRadius + kWindowRadius);
  for (Eigen::Index y = 0; y < rows; ++y) {
    line.setZero();
    for (int i = -kWindowRadius; i <= kWindowRadius; ++i) {
      if (y + i < 0 || y + i >= rows) continue;
      line.segment(kWindowRadius, columns) += weight(i) * values.row(y + i);
    }
    for (int i = -kWindowRadius; i <= kWindowRadius; ++i) {
      sums.row(y) += weight(i) * line.segment(kWindowRadius + i, columns);
    }
  }
  return sums;
}

Plane2d halved(const Plane2d& values) {
  Plane2d half = Plane2d::Zero((values.rows() + 1) / 2, (values.cols() + 1) / 2);
  for (Eigen::Index y = 0; y < values.rows(); ++y) {
    for (Eigen::Index x = 0; x < values.cols(); ++x) half(y / 2, x / 2) += values(y, x) / 4;
  }
  return half;
}

/// The score at one scale. `a` and `b` are already multiplied by `inside`.
double score_scale(const Plane2d& a, const Plane2d& b, const Plane2d& inside, int scale) {
  const Plane2d count = window_sums(inside).max(1e-12);
  const Plane2d share = inside.max(1e-12);
  const Plane2d mean_a = window_sums(a) / count;
  const Plane2d mean_b = window_sums(b) / count;
  const Plane2d variance_a = (window_sums(a * a / share) / count - mean_a * mean_a).max(0);
  const Plane2d variance_b = (window_sums(b * b / share) / count - mean_b * mean_b).max(0);
  const Plane2d covariance = window_sums(a * b / share) / count - mean_a * mean_b;
  const Plane2d deviations = (variance_a * variance_b).sqrt();
  const Plane2d weights = inside * count;
  const auto pooled = [&](const Plane2d& term) {
    return std::clamp((term * weights).sum() / weights.sum(), 0.0, 1.0);
  };
  const double luminance =
      pooled((2 * mean_a * mean_b + kC1) / (mean_a * mean_a + mean_b * mean_b + kC1));
  const double contrast = pooled((2 * deviations + kC2) / (variance_a + variance_b + kC2));
  const double structure = pooled((covariance + kC3) / (deviations + kC3));
  return std::pow(luminance, kLuminanceExponents[scale]) *
         std::pow(contrast * structure, kStructureExponents[scale]);
}

}  // namespace

std::optional<double> wms3im(const ColorImage& a, const ColorImage& b,
                             const MaskImage& silhouette) {
  const PixelRect rect = mask_bounds(silhouette);
  if (rect.empty()) return std::nullopt;
  Plane2d inside = Plane2d::Zero(rect.height, rect.width);
  Plane2d luma_a = inside;
  Plane2d luma_b = inside;
  const auto luma = [](const Rgb& c) { return 0.299 * c[0] + 0.587 * c[1] + 0.114 * c[2]; };
  for (int y = 0; y < rect.height; ++y) {
    for (int x = 0; x < rect.width; ++x) {
      if (!is_masked(silhouette(rect.x + x, rect.y + y))) continue;
      inside(y, x) = 1;
      luma_a(y, x) = luma(a(rect.x + x, rect.y + y));
      luma_b(y, x) = luma(b(rect.x + x, rect.y + y));
    }
  }
  double score = 1;
  for (int scale = 0; scale < 3; ++scale) {
    score *= score_scale(luma_a, luma_b, inside, scale);
    for (Plane2d* plane : {&luma_a, &luma_b, &inside}) *plane = halved(*plane);
  }
  return score;
}

}  // namespace telemesh
