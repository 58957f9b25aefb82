#include "telemesh/reconstruction/rim_points.h"

namespace telemesh {
namespace {

// An outline is bare if its nearest reading is further in than the first, and of no use beyond the
// second.
constexpr float kBareRimM = 0.016F;
constexpr float kFarthestReadingFromRimM = 0.15F;
// The stretch of a ray that is searched, around the depth of that reading.
constexpr float kRimSearchStepM = 0.01F;
constexpr int kRimStepsInFront = 12;
constexpr int kRimStepsBehind = 24;
constexpr float kLargestRimRadiusM = 0.11F;
// To each side, in radians.
constexpr float kWidestArc = 0.6F;
// Low, so that any measured point nearby outweighs the guess.
constexpr float kConfidenceOfRim = 0.15F;

/// The depth of the first reading on the way in from the outline. 0 if the outline is not bare.
float depth_behind_bare_rim(const DepthView& view, int x, int y, const Eigen::Vector2f& inward) {
  const Eigen::Vector2f start = Eigen::Vector2i(x, y).cast<float>();
  for (int step = 1;; ++step) {
    const Eigen::Vector2f at = start + static_cast<float>(step) * inward;
    const int u = round_to_int(at.x());
    const int v = round_to_int(at.y());
    if (!view.depth_m().contains(u, v) || view.coverage()(u, v) == 0) return 0;
    const float depth_m = view.depth_m()(u, v);
    if (depth_m == 0) continue;
    const float way_m = static_cast<float>(step) * depth_m / static_cast<float>(view.lens().fx);
    return step > 2 && way_m > kBareRimM && way_m < kFarthestReadingFromRimM ? depth_m : 0;
  }
}

/// Whether no other camera sees through the point.
bool may_be_solid(std::span<const DepthView> views, std::size_t own, const Eigen::Vector3f& point) {
  for (std::size_t k = 0; k < views.size(); ++k) {
    if (k == own || views[k].empty()) continue;
    const std::optional<Eigen::Vector3f> pixel = views[k].projector().project_inside(point);
    if (!pixel) continue;
    const int x = round_to_int(pixel->x()) - views[k].crop().x;
    const int y = round_to_int(pixel->y()) - views[k].crop().y;
    if (!views[k].edge_px().contains(x, y) || views[k].edge_px()(x, y) < -1.5F ||
        views[k].sight_m()(x, y) > pixel->z() + 2 * kRimSearchStepM) {
      return false;
    }
  }
  return true;
}

/// The depths at which the pixel's ray enters and leaves the first part that may be solid. Nothing
/// if there is none, or if no camera says where it ends.
std::optional<Eigen::Vector2f> solid_stretch(std::span<const DepthView> views, std::size_t own,
                                             int x, int y, float near_depth_m) {
  std::optional<float> entry_m;
  for (int step = -kRimStepsInFront; step <= kRimStepsBehind; ++step) {
    const float depth_m = near_depth_m + static_cast<float>(step) * kRimSearchStepM;
    const bool is_solid = may_be_solid(views, own, views[own].point(x, y, depth_m));
    if (is_solid && step == -kRimStepsInFront) break;
    if (is_solid && !entry_m) entry_m = depth_m;
    if (!is_solid && entry_m)
      return Eigen::Vector2f(*entry_m, depth_m).array() - kRimSearchStepM / 2;
  }
  return std::nullopt;
}

}  // namespace

void add_rim_points(std::span<const DepthView> views, std::size_t own, PointSampler& sampler) {
  const DepthView& view = views[own];
  const Image<float>& edge = view.edge_px();
  for (int y = 1; y + 1 < edge.height(); ++y) {
    for (int x = 1; x + 1 < edge.width(); ++x) {
      if (edge(x, y) <= 0 || edge(x, y) > 1) continue;
      const Eigen::Vector2f slope(edge(x + 1, y) - edge(x - 1, y), edge(x, y + 1) - edge(x, y - 1));
      if (slope.norm() < 1 || view.depth_m()(x, y) > 0) continue;
      const float near_depth_m = depth_behind_bare_rim(view, x, y, slope.normalized());
      if (near_depth_m == 0) continue;
      const std::optional<Eigen::Vector2f> stretch = solid_stretch(views, own, x, y, near_depth_m);
      if (!stretch) continue;

      const Eigen::Vector3f rim = view.point(x, y, stretch->mean());
      const Eigen::Vector3f along = (rim - view.world_from_camera().translation()).normalized();
      const Eigen::Vector3f sideways =
          view.world_from_camera().linear() * Eigen::Vector3f(-slope.x(), -slope.y(), 0);
      const Eigen::Vector3f outward = (sideways - sideways.dot(along) * along).normalized();
      const float radius_m = std::min((stretch->y() - stretch->x()) / 2, kLargestRimRadiusM);
      const float pixel_m = stretch->mean() / static_cast<float>(view.lens().fx);
      const float spacing_m = 2 * pixel_m;
      const auto steps = static_cast<int>(kWidestArc * radius_m / spacing_m);
      for (int step = -steps; step <= steps; ++step) {
        const float angle = static_cast<float>(step) * spacing_m / radius_m;
        const Eigen::Vector3f normal = std::cos(angle) * outward + std::sin(angle) * along;
        sampler.add(
            {rim + radius_m * (normal - outward), kConfidenceOfRim, normal, spacing_m * pixel_m});
      }
    }
  }
}

}  // namespace telemesh
