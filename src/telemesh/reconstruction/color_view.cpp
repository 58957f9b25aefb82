#include "telemesh/reconstruction/color_view.h"

namespace telemesh {
namespace {

constexpr float kMapPixelM = 0.0035F;
// A step in depth this large is an edge.
constexpr float kEdgeStepM = 0.02F;
// Beyond the depth pixels' own size, how far colour may be off where it has a lens of its own.
constexpr float kRegistrationErrorM = 0.005F;
constexpr float kTrustRampM = 0.02F;

}  // namespace

ColorView::ColorView(const Camera& camera, float gain)
    : color_(camera.color_viewpoint()),
      witness_(camera),
      is_registered_(camera.color_from_depth.matrix().isIdentity()),
      gain_(gain) {}

[[gnu::flatten]] void ColorView::assign(const Mesh& mesh, const Eigen::AlignedBox3f& box,
                                        const CameraFrame& frame, const MaskImage& mask) {
  image_ = &frame.color;
  pixel_size_m_.reset();
  if (frame.color.empty()) return;
  Viewpoint map = color_.viewpoint();
  const float distance_m = std::max((box.center() - map.center()).norm(), 0.05F);
  const float color_pixel_m = distance_m / static_cast<float>(map.lens.fx);
  scale_ = std::min(1.0F, color_pixel_m / std::min(kMapPixelM, box.sizes().maxCoeff() / 200));
  map.lens = map.lens.scaled(scale_);
  const PixelRect rect = pixels_of(box, map);
  if (rect.empty()) return;
  map.lens = map.lens.cropped(rect);
  shift_ = (0.5F * scale_ - 0.5F) - Eigen::Array2i(rect.x, rect.y).cast<float>();
  pixel_size_m_ = color_pixel_m;

  const float map_pixel_m = color_pixel_m / scale_;
  hidden_beyond_m_ = std::max(kEdgeStepM, 5 * map_pixel_m);
  const Raster& raster = rasterizer_.draw(mesh, map, Faces::kFrontOnly);
  trust_.assign(rect.width, rect.height, 0);
  for (int y = 1; y + 1 < rect.height; ++y) {
    for (int x = 1; x + 1 < rect.width; ++x) {
      const Fragment& fragment = raster(x, y);
      if (!fragment.hit()) continue;
      const auto is_step = [&](int u, int v) {
        return raster(u, v).hit() && raster(u, v).depth_m < fragment.depth_m - hidden_beyond_m_;
      };
      if (is_step(x - 1, y) || is_step(x + 1, y) || is_step(x, y - 1) || is_step(x, y + 1))
        continue;
      const Eigen::Vector3f point =
          interpolate(mesh.positions, mesh.triangles[fragment.triangle], fragment.weights());
      if (witness_.confirms(point, frame.depth, mask)) trust_(x, y) = DistanceTransform::kFar;
    }
  }
  transform_.apply(trust_);
  const float margin_m = map_pixel_m + distance_m / static_cast<float>(witness_.lens().fx) +
                         (is_registered_ ? 0 : kRegistrationErrorM);
  for (float& value : trust_.pixels()) {
    value = std::clamp((value * map_pixel_m - margin_m) / kTrustRampM, 0.0F, 1.0F);
  }
}

[[gnu::flatten]] std::optional<ColorView::Sample> ColorView::sample(
    const Eigen::Vector3f& point, const Eigen::Vector3f& doubt) const {
  if (!pixel_size_m_) return std::nullopt;
  const std::optional<Eigen::Vector3f> pixel = color_.project_inside(point);
  if (!pixel) return std::nullopt;
  const Eigen::Vector2f at = scale_ * pixel->head<2>() + shift_;
  const int x = round_to_int(at.x());
  const int y = round_to_int(at.y());
  if (!trust_.contains(x, y) ||
      rasterizer_.raster()(x, y).depth_m < pixel->z() - hidden_beyond_m_) {
    return std::nullopt;
  }
  const float trust = sample_bilinear(trust_, at.x(), at.y());
  if (trust <= 0) return std::nullopt;
  const auto color_at = [&](const Eigen::Vector3f& place) {
    return sample_bilinear(*image_, place.x(), place.y());
  };
  const Eigen::Vector3f slide = color_.project(point + doubt).value_or(*pixel) - *pixel;
  if (slide.head<2>().squaredNorm() < 0.1F) return Sample{gain_ * color_at(*pixel), trust};
  return Sample{
      gain_ / 3 * (color_at(*pixel - slide) + color_at(*pixel) + color_at(*pixel + slide)), trust};
}

}  // namespace telemesh
