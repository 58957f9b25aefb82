#include "telemesh/calibration/overlay.h"

#include <limits>

namespace telemesh {
namespace {

struct NamedColor {
  std::string_view name;
  Rgb rgb;
};

constexpr std::array<NamedColor, 12> kCameraColors = {{{"red", {240, 60, 60}},
                                                       {"green", {60, 200, 80}},
                                                       {"blue", {70, 120, 255}},
                                                       {"yellow", {255, 225, 25}},
                                                       {"magenta", {240, 50, 230}},
                                                       {"cyan", {70, 230, 240}},
                                                       {"orange", {255, 140, 40}},
                                                       {"white", {245, 245, 245}},
                                                       {"purple", {150, 80, 210}},
                                                       {"pink", {250, 180, 205}},
                                                       {"brown", {165, 110, 50}},
                                                       {"teal", {30, 150, 140}}}};
constexpr Rgb kOverlayGround = {24, 24, 28};
constexpr int kCutSidePx = 400;
constexpr int kCutCount = 3;
constexpr int kWholeViewWidthPx = 700;
constexpr float kCutThicknessM = 0.02F;

struct ColoredSurfel {
  Surfel surfel;
  Rgb color;
};

/// An orthographic view that frames the points. The rows of `axes` are right, down and forward.
ColorImage draw_points(std::span<const ColoredSurfel> points, const Eigen::Matrix3f& axes,
                       int width, int height, bool is_solid) {
  ColorImage image(width, height, kOverlayGround);
  Image<float> nearest(width, height, std::numeric_limits<float>::max());
  Eigen::AlignedBox3f box;
  for (const ColoredSurfel& point : points) box.extend(axes * point.surfel.position);
  const Eigen::Vector2f size(static_cast<float>(width), static_cast<float>(height));
  const float px_per_m = 0.92F * std::min(size.x() / std::max(box.sizes().x(), 0.1F),
                                          size.y() / std::max(box.sizes().y(), 0.1F));
  const int dot_px = is_solid ? 4 : 2;
  for (const ColoredSurfel& point : points) {
    const float facing = -axes.row(2).dot(point.surfel.normal);
    if (is_solid && facing < 0) continue;
    const Eigen::Vector3f at = px_per_m * (axes * point.surfel.position - box.center());
    for (int n = 0; n < dot_px * dot_px; ++n) {
      const int x = round_to_int(at.x()) + width / 2 + n % dot_px;
      const int y = round_to_int(at.y()) + height / 2 + n / dot_px;
      if (!image.contains(x, y) || at.z() >= nearest(x, y)) continue;
      nearest(x, y) = at.z();
      image(x, y) = to_rgb(to_vector(point.color) * (is_solid ? 0.35F + 0.65F * facing : 1));
    }
  }
  return image;
}

std::size_t best_seen_instant(std::span<const Scans> scans) {
  std::vector<float> score(scans[0].size());
  for (const Scans& own : scans) {
    for (std::size_t t = 0; t < own.size(); ++t) score[t] += std::sqrt(own[t].area_m2());
  }
  return static_cast<std::size_t>(std::ranges::max_element(score) - score.begin());
}

}  // namespace

std::string_view overlay_color_name(std::size_t camera) {
  return kCameraColors[camera % kCameraColors.size()].name;
}

Rgb overlay_color(std::size_t camera) { return kCameraColors[camera % kCameraColors.size()].rgb; }

ColorImage draw_overlay(std::span<const Scans> scans,
                        std::span<const Eigen::Isometry3d> world_from_depth) {
  constexpr int kHeightPx = kCutCount * kCutSidePx;
  ColorImage sheet(2 * kWholeViewWidthPx + kCutSidePx, kHeightPx, kOverlayGround);
  if (scans.empty() || scans[0].empty()) return sheet;
  const std::size_t instant = best_seen_instant(scans);
  std::vector<ColoredSurfel> points;
  Eigen::AlignedBox3f box;
  for (std::size_t k = 0; k < scans.size(); ++k) {
    const Eigen::Isometry3f pose = world_from_depth[k].cast<float>();
    for (const Surfel& surfel : scans[k][instant].surfels()) {
      points.push_back({{pose * surfel.position, pose.linear() * surfel.normal},
                        kCameraColors[k % kCameraColors.size()].rgb});
      box.extend(points.back().surfel.position);
    }
  }
  const Eigen::Matrix3f front{{1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
  const Eigen::Matrix3f side{{0, 0, -1}, {0, -1, 0}, {-1, 0, 0}};
  const Eigen::Matrix3f above{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}};
  paste(draw_points(points, front, kWholeViewWidthPx, kHeightPx, true), 0, 0, sheet);
  paste(draw_points(points, side, kWholeViewWidthPx, kHeightPx, true), kWholeViewWidthPx, 0, sheet);
  for (int cut = 0; cut < kCutCount; ++cut) {
    const float y = box.max().y() - box.sizes().y() * static_cast<float>(cut + 1) / (kCutCount + 1);
    std::vector<ColoredSurfel> slice;
    std::ranges::copy_if(points, std::back_inserter(slice), [&](const ColoredSurfel& point) {
      return std::abs(point.surfel.position.y() - y) < kCutThicknessM / 2;
    });
    paste(draw_points(slice, above, kCutSidePx, kCutSidePx, false), 2 * kWholeViewWidthPx,
          cut * kCutSidePx, sheet);
  }
  return sheet;
}

}  // namespace telemesh
