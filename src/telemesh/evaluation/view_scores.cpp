#include "telemesh/evaluation/view_scores.h"

#include <algorithm>

#include "telemesh/core/statistics.h"
#include "telemesh/evaluation/silhouette_scores.h"
#include "telemesh/evaluation/similarity.h"
#include "telemesh/geometry/point_index.h"
#include "telemesh/geometry/shading.h"

namespace telemesh {
namespace {

constexpr Rgb kPictureBackground = {24, 26, 30};

MaskImage silhouette_of(const Raster& raster) {
  MaskImage mask(raster.width(), raster.height());
  std::ranges::transform(raster.pixels(), mask.pixels().begin(),
                         [](const Fragment& f) -> std::uint8_t { return f.hit() ? 255 : 0; });
  return mask;
}

/// `depth_m(i)` is 0 for a pixel that has no point.
template <typename DepthOf>
std::vector<Eigen::Vector3f> points_of(const Image<Eigen::Vector2f>& rays, DepthOf depth_m) {
  std::vector<Eigen::Vector3f> points;
  for (std::size_t i = 0; i < rays.pixels().size(); ++i) {
    const float z = depth_m(i);
    const Eigen::Vector2f& ray = rays.pixels()[i];
    if (z > 0 && ray.allFinite()) points.emplace_back(z * ray.x(), z * ray.y(), z);
  }
  return points;
}

Rgb difference_color(bool is_masked_pixel, float captured_m, const Fragment& rendered) {
  if (!is_masked_pixel) return rendered.hit() ? Rgb{232, 72, 62} : kPictureBackground;
  if (!rendered.hit()) return {62, 140, 250};
  if (captured_m == 0) return {66, 68, 74};
  const float share = std::min(std::abs(captured_m - rendered.depth_m) / 0.02F, 1.0F);
  return to_rgb((1 - share) * Eigen::Vector3f(110, 112, 118) +
                share * Eigen::Vector3f(255, 224, 40));
}

/// Nearer is brighter.
ColorImage depth_picture(const DepthImage& depth, const MaskImage& mask) {
  ColorImage picture(mask.width(), mask.height(), kPictureBackground);
  std::vector<float> readings;
  for (std::size_t i = 0; i < depth.pixels().size(); ++i) {
    if (is_masked(mask.pixels()[i]) && depth.pixels()[i] > 0) readings.push_back(depth.pixels()[i]);
  }
  const float nearest = readings.empty() ? 0 : quantile(readings, 0.02);
  const float range = readings.empty() ? 1 : quantile(readings, 0.98) - nearest + 1;
  for (std::size_t i = 0; i < mask.pixels().size(); ++i) {
    if (!is_masked(mask.pixels()[i])) continue;
    const float reading = depth.empty() ? nearest : static_cast<float>(depth.pixels()[i]);
    picture.pixels()[i] =
        to_rgb(Eigen::Vector3f::Constant(235 - 150 * (reading - nearest) / range));
  }
  return picture;
}

}  // namespace

ViewScores mean_of(std::span<const ViewScores> all) {
  ViewScores mean;
  for (const Metric& metric : kMetrics) {
    double sum = 0;
    double count = 0;
    for (const ViewScores& scores : all) {
      sum += (scores.*metric.score).value_or(0);
      count += (scores.*metric.score) ? 1 : 0;
    }
    if (count > 0) mean.*metric.score = sum / count;
  }
  return mean;
}

ViewScorer::ViewScorer(Camera camera)
    : camera_(std::move(camera)), rays_(make_ray_table(camera_.depth)) {}

ViewScores ViewScorer::score(const Mesh& mesh, const CameraFrame& frame,
                             const MaskImage& mask) const {
  ViewScores scores;
  if (mask.empty()) return scores;
  const Raster raster = rasterize(mesh, camera_.depth_viewpoint());
  const MaskImage silhouette = silhouette_of(raster);
  scores.vre = volume_reconstruction_error(silhouette, mask);
  scores.hausdorff_px = hausdorff_distance_px(silhouette, mask);

  std::vector<Eigen::Vector3f> rendered =
      points_of(rays_, [&](std::size_t i) { return raster.pixels()[i].depth_m; });
  const std::vector<Eigen::Vector3f> captured = points_of(rays_, [&](std::size_t i) {
    const bool counts = !frame.depth.empty() && is_masked(mask.pixels()[i]);
    return counts ? static_cast<float>(frame.depth.pixels()[i] * camera_.depth_unit_m) : 0.0F;
  });
  if (!rendered.empty() && !captured.empty()) {
    const PointIndex index(std::move(rendered));
    std::vector<double> distances_mm;
    double squares = 0;
    for (const Eigen::Vector3f& point : captured) {
      distances_mm.push_back(1000.0 * index.nearest(point).distance);
      squares += distances_mm.back() * distances_mm.back();
    }
    scores.cp_rmse_mm = std::sqrt(squares / static_cast<double>(captured.size()));
    scores.median_mm = median(std::move(distances_mm));
  }

  if (!frame.color.empty() && mesh.has_appearance()) {
    const Raster seen = rasterize(mesh, camera_.color_viewpoint());
    ColorImage picture(seen.width(), seen.height());
    for (std::size_t i = 0; i < seen.pixels().size(); ++i) {
      const Fragment& fragment = seen.pixels()[i];
      if (fragment.hit()) picture.pixels()[i] = to_rgb(surface_color(mesh, fragment));
    }
    scores.wms3im = wms3im(frame.color, picture, silhouette_of(seen));
  }
  return scores;
}

ViewPictures ViewScorer::illustrate(const Mesh& mesh, const CameraFrame& frame,
                                    const MaskImage& mask) const {
  const auto framed = [](const PixelRect& rect, const Lens& lens) {
    return widened(rect.empty() ? PixelRect{0, 0, lens.width, lens.height} : rect, lens.height / 40,
                   lens.width, lens.height);
  };
  const Raster raster = rasterize(mesh, camera_.depth_viewpoint());
  const PixelRect rect =
      framed(enclosing(mask_bounds(mask), mask_bounds(silhouette_of(raster))), camera_.depth);
  ColorImage difference(mask.width(), mask.height());
  for (std::size_t i = 0; i < mask.pixels().size(); ++i) {
    const double captured_m =
        frame.depth.empty() ? 0 : frame.depth.pixels()[i] * camera_.depth_unit_m;
    difference.pixels()[i] = difference_color(is_masked(mask.pixels()[i]),
                                              static_cast<float>(captured_m), raster.pixels()[i]);
  }

  const bool has_color = !frame.color.empty();
  Viewpoint viewpoint = has_color ? camera_.color_viewpoint() : camera_.depth_viewpoint();
  PixelRect shown = rect;
  if (has_color && camera_.color) {
    shown = framed(pixels_of(bounding_box(mesh.positions), viewpoint), viewpoint.lens);
  }
  viewpoint.lens = viewpoint.lens.cropped(shown);
  return {crop(has_color ? frame.color : depth_picture(frame.depth, mask), shown),
          draw_picture(mesh, viewpoint, {.background = kPictureBackground}),
          crop(difference, rect)};
}

}  // namespace telemesh
