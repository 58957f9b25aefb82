#include "telemesh/reconstruction/overlaps.h"

#include "telemesh/geometry/point_index.h"

namespace telemesh {
namespace {

constexpr float kOverlapSpacingM = 0.009F;
constexpr float kFarthestOverlapM = 0.02F;
constexpr float kLeastOverlapFacing = 0.3F;

/// The points of one camera that another can see too.
struct FacingPoints {
  std::vector<const OrientedPoint*> points;
  std::optional<PointIndex> index;

  FacingPoints(std::span<const OrientedPoint> all, const Eigen::Vector3f& other_eye) {
    std::vector<Eigen::Vector3f> positions;
    for (const OrientedPoint& point : all) {
      if (point.normal.dot((other_eye - point.position).normalized()) < kLeastOverlapFacing)
        continue;
      points.push_back(&point);
      positions.push_back(point.position);
    }
    if (!positions.empty()) index.emplace(std::move(positions));
  }
};

/// Averaged over a few pixels, since the two cameras' points are not quite the same spot.
std::optional<float> value_at(const Eigen::Vector3f& point, const Projector& projector,
                              const ColorImage& image) {
  const std::optional<Eigen::Vector3f> pixel = projector.project_inside(point);
  if (image.empty() || !pixel) return std::nullopt;
  Eigen::Vector3f sum = Eigen::Vector3f::Zero();
  for (const float dy : {-1.0F, 1.0F}) {
    for (const float dx : {-1.0F, 1.0F})
      sum += sample_bilinear(image, pixel->x() + dx, pixel->y() + dy);
  }
  return sum.maxCoeff() / 4;
}

}  // namespace

void OverlapFinder::add(std::span<const CameraFrame> frames, const Foreground& foreground,
                        Executor& executor) {
  const std::size_t count = cameras_.size();
  if (count < 2) return;
  views_.resize(count);
  std::vector<PointSampler> samplers(count);
  std::vector<Projector> color(count);
  executor.for_each(count, [&](std::size_t k) {
    if (!views_[k]) {
      const float distance_m =
          (foreground.box().center() - cameras_[k].depth_viewpoint().center()).norm();
      views_[k].emplace(cameras_[k], DepthTreatment{merge_side_for(cameras_[k].depth, distance_m,
                                                                   kOverlapSpacingM)});
    }
    views_[k]->assign(frames[k].depth, foreground.mask(k), false);
    samplers[k].sample(*views_[k], foreground);
    color[k] = Projector(cameras_[k].color_viewpoint());
  });

  std::vector<std::vector<Overlap>> found(count * count);
  executor.for_each(found.size(), [&](std::size_t pair) {
    const std::array<std::size_t, 2> k = {pair / count, pair % count};
    if (k[0] >= k[1]) return;
    const auto pose = [&](std::size_t side) { return views_[k[side]]->world_from_camera(); };
    const FacingPoints first(samplers[k[0]].points(), pose(1).translation());
    const FacingPoints second(samplers[k[1]].points(), pose(0).translation());
    for (std::size_t i = 0; second.index && i < first.points.size(); ++i) {
      const PointIndex::Nearest nearest = second.index->nearest(first.points[i]->position);
      const std::array<const OrientedPoint*, 2> p = {first.points[i], second.points[nearest.index]};
      if (nearest.distance > kFarthestOverlapM || p[0]->normal.dot(p[1]->normal) < 0.7F ||
          first.index->nearest(p[1]->position).index != i) {
        continue;
      }
      const Eigen::Vector3f normal = (p[0]->normal + p[1]->normal).normalized();
      Overlap overlap{k, normal.dot(p[0]->position - p[1]->position), {}, {}};
      for (std::size_t side = 0; side < 2; ++side) {
        const Eigen::Vector3f sight = p[side]->position - pose(side).translation();
        overlap.outward_per_depth[side] =
            -normal.dot(sight) / sight.dot(pose(side).linear().col(2));
        overlap.value[side] = value_at(p[side]->position, color[k[side]], frames[k[side]].color);
      }
      found[pair].push_back(overlap);
    }
  });
  for (const std::vector<Overlap>& pair : found)
    overlaps_.insert(overlaps_.end(), pair.begin(), pair.end());
}

}  // namespace telemesh
