#include "telemesh/pipelines/stage_plan.h"

namespace telemesh {
namespace {

constexpr int kPlanSidePx = 480;
constexpr float kHalfBodyM = 0.6F;
/// Depth cameras are of little use beyond it.
constexpr float kUsefulRangeM = 4.5F;

/// The point nearest to all optical axes. Where they do not settle it, it is 2.5 m ahead.
Eigen::Vector3f middle_of_stage(std::span<const Camera> cameras) {
  constexpr float kPull = 0.02F;
  Eigen::Matrix3f normal = Eigen::Matrix3f::Zero();
  Eigen::Vector3f right = Eigen::Vector3f::Zero();
  for (const Camera& camera : cameras) {
    const Viewpoint view = camera.depth_viewpoint();
    const Eigen::Matrix3f weight =
        (1 + kPull) * Eigen::Matrix3f::Identity() - view.forward() * view.forward().transpose();
    normal += weight;
    right += weight * (view.center() + 2.5F * view.forward());
  }
  return normal.inverse() * right;
}

}  // namespace

StagePlan::StagePlan(std::span<const Camera> cameras)
    : middle_(middle_of_stage(cameras)), coverage_(kPlanSidePx, kPlanSidePx) {
  const Eigen::Vector2f middle(middle_.x(), middle_.z());
  Eigen::AlignedBox2f box(middle.array() - 1.5F, middle.array() + 1.5F);
  std::vector<Projector> projectors;
  for (const Camera& camera : cameras) {
    const Eigen::Vector3f center =
        projectors.emplace_back(camera.depth_viewpoint()).viewpoint().center();
    box.extend(Eigen::Vector2f(center.x(), center.z()));
  }
  side_m_ = 1.25F * box.sizes().maxCoeff();
  corner_m_ = box.center().array() - side_m_ / 2;

  const float pixel_m = side_m_ / kPlanSidePx;
  for (int y = 0; y < kPlanSidePx; ++y) {
    for (int x = 0; x < kPlanSidePx; ++x) {
      const Eigen::Vector2f place =
          corner_m_.array() + pixel_m * (Eigen::Array2i(x, y).cast<float>() + 0.5F);
      const auto sees = [&](const Projector& projector) {
        const auto low = projector.project_inside({place.x(), middle_.y() - kHalfBodyM, place.y()});
        return low && low->z() < kUsefulRangeM &&
               projector.project_inside({place.x(), middle_.y() + kHalfBodyM, place.y()});
      };
      const float share = static_cast<float>(std::ranges::count_if(projectors, sees)) /
                          static_cast<float>(projectors.size());
      const bool is_shared = 3 * share > 1.999F;
      if (is_shared) shared_area_m2_ += pixel_m * pixel_m;
      coverage_(x, y) =
          to_rgb(Eigen::Vector3f(20, 22, 27) +
                 share * (is_shared ? Eigen::Vector3f(16, 78, 40) : Eigen::Vector3f(56, 58, 62)));
    }
  }
}

void StagePlan::draw_points(const Camera& camera, const DepthImage& depth, const Rgb& color,
                            ColorImage& picture) const {
  const Eigen::Isometry3d world_from_depth = camera.depth_from_world().inverse();
  const int step = std::max(depth.width() / 128, 1);
  for (int y = 0; y < depth.height(); y += step) {
    for (int x = 0; x < depth.width(); x += step) {
      const std::optional<Eigen::Vector2d> ray =
          depth(x, y) > 0 ? camera.depth.ray_of({x, y}) : std::nullopt;
      if (!ray) continue;
      const Eigen::Vector3f point = (world_from_depth * (depth(x, y) * camera.depth_unit_m *
                                                         Eigen::Vector3d(ray->homogeneous())))
                                        .cast<float>();
      const Eigen::Vector2f pixel =
          (Eigen::Vector2f(point.x(), point.z()) - corner_m_) * kPlanSidePx / side_m_;
      if (std::abs(point.y() - middle_.y()) > kHalfBodyM ||
          !(pixel.minCoeff() >= 0 && pixel.maxCoeff() < kPlanSidePx))
        continue;
      picture(floor_to_int(pixel.x()), floor_to_int(pixel.y())) = color;
    }
  }
}

}  // namespace telemesh
