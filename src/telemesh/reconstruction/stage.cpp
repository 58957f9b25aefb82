#include "telemesh/reconstruction/stage.h"

#include <algorithm>

#include <Eigen/Eigenvalues>

#include "telemesh/core/random.h"

namespace telemesh {
namespace {

constexpr float kLeastUpwardFloor = 0.82F;
// A lap or a pair of shoulders is smaller than this, and the front of a body than a wall.
constexpr float kSmallestFloorM2 = 0.4F;
constexpr float kSmallestWallM2 = 1.6F;
constexpr float kPlaneToleranceM = 0.035F;
constexpr int kMostPlanes = 10;

/// A few centimetres of surface that one camera saw.
struct Patch {
  Eigen::Vector3f position;
  Eigen::Vector3f normal;
  float area_m2;
  std::size_t camera;
};

void collect_patches(const Camera& camera, std::size_t index, const DepthImage& depth,
                     const MaskImage& mask, std::vector<Patch>& patches) {
  const int step = std::max(1, static_cast<int>(camera.depth.fx / 45));
  const Eigen::Isometry3d world_from_depth = camera.depth_from_world().inverse();
  const auto point_at = [&](int x, int y) -> std::optional<Eigen::Vector3f> {
    if (depth(x, y) == 0 || (!mask.empty() && is_masked(mask(x, y)))) return std::nullopt;
    const std::optional<Eigen::Vector2d> ray = camera.depth.ray_of(Eigen::Vector2d(x, y));
    if (!ray) return std::nullopt;
    const Eigen::Vector3d local =
        Eigen::Vector3d(ray->homogeneous()) * (depth(x, y) * camera.depth_unit_m);
    return (world_from_depth * local).cast<float>();
  };
  const Eigen::Vector3f eye = world_from_depth.translation().cast<float>();
  for (int y = 0; y + step < depth.height(); y += step) {
    for (int x = 0; x + step < depth.width(); x += step) {
      const auto here = point_at(x, y);
      const auto right = point_at(x + step, y);
      const auto below = point_at(x, y + step);
      if (!here || !right || !below) continue;
      const Eigen::Vector3f normal = (*below - *here).cross(*right - *here);
      // A patch that is seen edge-on is a jump in depth, not a surface.
      if (normal.normalized().dot((eye - *here).normalized()) < 0.15F) continue;
      patches.push_back({*here, normal.normalized(), normal.norm(), index});
    }
  }
}

bool lies_on(const Patch& patch, const Plane& plane, float tolerance_m) {
  return plane.absDistance(patch.position) < tolerance_m && patch.normal.dot(plane.normal()) > 0.8F;
}

/// The least-squares plane of the patches that lie on `guess`.
Plane refit(std::span<const Patch> patches, const Plane& guess, float tolerance_m) {
  Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
  for (const Patch& patch : patches) {
    if (!lies_on(patch, guess, tolerance_m)) continue;
    const Eigen::Vector4d point = patch.position.cast<double>().homogeneous();
    moments += point * point.transpose();
  }
  if (moments(3, 3) < 10) return guess;
  moments /= moments(3, 3);
  const Eigen::Vector3d mean = moments.col(3).head<3>();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(moments.topLeftCorner<3, 3>() - mean * mean.transpose());
  const Eigen::Vector3f normal = solver.eigenvectors().col(0).cast<float>();
  return {normal.dot(guess.normal()) < 0 ? Eigen::Vector3f(-normal) : normal, mean.cast<float>()};
}

/// RANSAC from single patches, each grown into a plane.
Plane likeliest_plane(std::span<const Patch> patches, Random& random) {
  Plane best;
  std::ptrdiff_t best_count = -1;
  for (int trial = 0; trial < 24; ++trial) {
    const Patch& seed = patches[random.index(patches.size())];
    Plane plane(seed.normal, seed.position);
    for (const float widening : {3.0F, 2.0F, 1.0F}) {
      plane = refit(patches, plane, widening * kPlaneToleranceM);
    }
    const auto count = std::ranges::count_if(
        patches, [&](const Patch& patch) { return lies_on(patch, plane, kPlaneToleranceM); });
    if (count > best_count) {
      best = plane;
      best_count = count;
    }
  }
  return refit(patches, best, kPlaneToleranceM);
}

struct PlaneEvidence {
  /// The most that any one camera saw of it.
  float area_m2 = 0;
  float rms_m = 0;
  float share_behind = 0;
};

PlaneEvidence weigh_plane(std::span<const Patch> patches, std::size_t cameras, const Plane& plane) {
  std::vector<float> areas(cameras);
  float squares = 0;
  float on = 0;
  float behind = 0;
  for (const Patch& patch : patches) {
    const float distance = plane.signedDistance(patch.position);
    if (distance < -4 * kPlaneToleranceM) ++behind;
    if (!lies_on(patch, plane, kPlaneToleranceM)) continue;
    areas[patch.camera] += patch.area_m2;
    squares += distance * distance;
    ++on;
  }
  return {std::ranges::max(areas), std::sqrt(squares / std::max(on, 1.0F)),
          behind / static_cast<float>(patches.size())};
}

}  // namespace

Stage find_stage(std::span<const Camera> cameras, std::span<const CameraFrame> views,
                 std::vector<DepthImage> backgrounds) {
  Stage stage;
  stage.backgrounds = std::move(backgrounds);
  stage.backgrounds.resize(cameras.size());
  std::vector<Patch> patches;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    if (stage.backgrounds[k].empty()) {
      collect_patches(cameras[k], k, views[k].depth, views[k].mask, patches);
    } else {
      collect_patches(cameras[k], k, stage.backgrounds[k], {}, patches);
    }
  }

  Random random(1);
  std::vector<Patch> left = patches;
  for (int round = 0; round < kMostPlanes && left.size() >= 50; ++round) {
    const Plane plane = likeliest_plane(left, random);
    std::erase_if(left, [&](const Patch& p) { return lies_on(p, plane, 2 * kPlaneToleranceM); });
    const PlaneEvidence evidence = weigh_plane(patches, cameras.size(), plane);
    if (plane.normal().y() > kLeastUpwardFloor) {
      if (!stage.floor && evidence.area_m2 > kSmallestFloorM2 && evidence.share_behind < 0.03F) {
        stage.floor = {plane, std::clamp(3.5F * evidence.rms_m, 0.012F, 0.04F)};
      }
    } else if (evidence.area_m2 > kSmallestWallM2 && evidence.share_behind < 0.15F) {
      stage.walls.push_back({plane, std::max(4 * evidence.rms_m, 0.06F)});
    }
  }
  return stage;
}

bool is_one_sided(std::span<const Camera> cameras) {
  for (const Camera& a : cameras) {
    for (const Camera& b : cameras) {
      if (a.depth_viewpoint().forward().dot(b.depth_viewpoint().forward()) < -0.25F) return false;
    }
  }
  return true;
}

}  // namespace telemesh
