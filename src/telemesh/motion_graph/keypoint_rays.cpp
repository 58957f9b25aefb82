#include "telemesh/motion_graph/keypoint_rays.h"

#include <Eigen/LU>

#include "telemesh/animation/body_rig.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

std::size_t other_side(std::size_t point) {
  return index_of(opposite_of(static_cast<BodyPoint>(point)));
}

/// 0 for the arms, 1 for the legs and 2 for the face.
int swap_group_of(std::size_t index) {
  const auto point = static_cast<BodyPoint>(index);
  if (point <= BodyPoint::kRightHand) return 0;
  return point >= BodyPoint::kLeftEye && point <= BodyPoint::kRightEar ? 2 : 1;
}

/// Nothing for rays that are all but parallel. Rays are weighed if `near` is given.
std::optional<Eigen::Vector3f> nearest_to_rays(std::span<const KeypointRay> rays,
                                               const std::optional<Eigen::Vector3f>& near,
                                               const KeypointRay* left_out = nullptr) {
  // Of two rays that meet at about 5 degrees.
  constexpr double kLeastSpread = 0.002;
  Eigen::Matrix3d matrix = Eigen::Matrix3d::Zero();
  Eigen::Vector3d pull = Eigen::Vector3d::Zero();
  double total = 0;
  for (const KeypointRay& ray : rays) {
    if (&ray == left_out) continue;
    const double weight =
        near ? ray.confidence * ray.confidence / ((*near - ray.origin).squaredNorm() + 0.01F) : 1;
    const Eigen::Vector3d direction = ray.direction.cast<double>();
    const Eigen::Matrix3d across =
        weight * (Eigen::Matrix3d::Identity() - direction * direction.transpose());
    matrix += across;
    pull += across * ray.origin.cast<double>();
    total += weight;
  }
  if (!((matrix / total).determinant() > kLeastSpread)) return std::nullopt;
  return (matrix.inverse() * pull).cast<float>();
}

float farthest_ray_m(std::span<const KeypointRay> rays, const Eigen::Vector3f& point,
                     const KeypointRay* left_out = nullptr) {
  float farthest = 0;
  for (const KeypointRay& ray : rays) {
    if (&ray != left_out) farthest = std::max(farthest, ray.distance_to(point));
  }
  return farthest;
}

/// Among many rays it is the farthest. Among few, one wrong ray draws the point towards itself, so
/// it is the one without which the others agree best.
std::ptrdiff_t worst_ray(std::span<const KeypointRay> rays, const Eigen::Vector3f& point) {
  const auto badness = [&](const KeypointRay& ray) {
    if (rays.size() > 6) return ray.distance_to(point);
    const std::optional<Eigen::Vector3f> without = nearest_to_rays(rays, point, &ray);
    if (!without) return -std::numeric_limits<float>::infinity();
    // Any two rays nearly meet somewhere, so there the less sure one must tip the scale.
    return -(farthest_ray_m(rays, *without, &ray) + 0.01F) * ray.confidence;
  };
  return std::ranges::max_element(rays, {}, badness) - rays.begin();
}

}  // namespace

Sighting::Sighting(std::size_t own_camera, const Viewpoint& viewpoint, const Keypoints& keypoints,
                   const KeypointModel& model, float least_confidence)
    : camera(own_camera) {
  const Eigen::Isometry3f world_from_camera = viewpoint.camera_from_world.inverse();
  for (std::size_t k = 0; k < std::min(keypoints.size(), model.points.size()); ++k) {
    const Eigen::Vector3f& keypoint = keypoints[k];
    if (!model.points[k] || keypoint.z() <= 0 || keypoint.z() < least_confidence) continue;
    const std::optional<Eigen::Vector2d> ray =
        viewpoint.lens.ray_of(keypoint.head<2>().cast<double>());
    if (!ray) continue;
    rays[index_of(*model.points[k])] = {
        world_from_camera.translation(),
        world_from_camera.linear() * ray->homogeneous().normalized().cast<float>(),
        keypoint.head<2>(), std::min(keypoint.z(), 1.0F)};
  }
}

float Sighting::distance_to(const FoundBody& body) const {
  constexpr std::size_t kFewestPoints = 5;
  std::vector<float> distances;
  for (std::size_t p = 0; p < kBodyPointCount; ++p) {
    if (rays[p].confidence == 0 || body[p].confidence == 0) continue;
    const FoundPoint& other = body[other_side(p)].confidence > 0 ? body[other_side(p)] : body[p];
    distances.push_back(
        std::min(rays[p].distance_to(body[p].position), rays[p].distance_to(other.position)));
  }
  return distances.size() < kFewestPoints ? std::numeric_limits<float>::infinity()
                                          : median(std::move(distances));
}

bool Sighting::mend_swaps(const FoundBody& body) {
  bool has_mended = false;
  for (int group = 0; group < 3; ++group) {
    float kept_m = 0;
    // Seen from the side, both ways fit.
    float swapped_m = 0.05F;
    for (std::size_t p = 0; p < kBodyPointCount; ++p) {
      if (swap_group_of(p) != group || other_side(p) == p || rays[p].confidence == 0 ||
          body[p].confidence == 0 || body[other_side(p)].confidence == 0)
        continue;
      kept_m += rays[p].distance_to(body[p].position);
      swapped_m += rays[p].distance_to(body[other_side(p)].position);
    }
    if (swapped_m >= 0.6F * kept_m) continue;
    has_mended = true;
    for (std::size_t p = 0; p < kBodyPointCount; ++p) {
      if (swap_group_of(p) == group && other_side(p) > p) std::swap(rays[p], rays[other_side(p)]);
    }
  }
  return has_mended;
}

FoundPoint intersect_rays(std::vector<KeypointRay> rays, bool is_robust) {
  constexpr float kOutlierM = 0.06F;
  std::optional<Eigen::Vector3f> point = nearest_to_rays(rays, std::nullopt);
  while (point && is_robust) {
    point = nearest_to_rays(rays, point);
    if (!point || farthest_ray_m(rays, *point) < kOutlierM) break;
    if (rays.size() == 2) return {};
    rays.erase(rays.begin() + worst_ray(rays, *point));
  }
  // Towards the least sum of distances, which a ray that is somewhat off draws less than it does
  // the least squares.
  for (int round = 0; point && is_robust && round < 6; ++round) {
    constexpr float kNoiseM = 0.004F;
    std::vector<KeypointRay> weighed = rays;
    for (KeypointRay& ray : weighed)
      ray.confidence /= std::sqrt(std::hypot(ray.distance_to(*point), kNoiseM));
    point = nearest_to_rays(weighed, point).value_or(*point);
  }
  if (!point) return {};
  float sum = 0;
  for (const KeypointRay& ray : rays) sum += ray.confidence;
  return {*point, sum / static_cast<float>(rays.size())};
}

FoundBody intersect_sightings(std::span<const Sighting> sightings, bool is_robust) {
  FoundBody body;
  for (std::size_t p = 0; p < kBodyPointCount; ++p) {
    std::vector<KeypointRay> rays;
    for (const Sighting& sighting : sightings) {
      if (sighting.rays[p].confidence > 0) rays.push_back(sighting.rays[p]);
    }
    if (rays.size() >= 2) body[p] = intersect_rays(std::move(rays), is_robust);
  }
  return body;
}

}  // namespace telemesh
