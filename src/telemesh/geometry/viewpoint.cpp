#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

Eigen::Isometry3d world_from_camera_looking_at(const Eigen::Vector3d& eye,
                                               const Eigen::Vector3d& target) {
  const Eigen::Vector3d forward = (target - eye).normalized();
  const Eigen::Vector3d level = forward.cross(Eigen::Vector3d::UnitY());
  const Eigen::Vector3d right = level.norm() > 1e-6 ? level.normalized() : Eigen::Vector3d::UnitX();
  Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
  pose.linear() << right, forward.cross(right), forward;
  pose.translation() = eye;
  return pose;
}

PixelRect pixels_of(const Eigen::AlignedBox3f& box, const Viewpoint& viewpoint) {
  const Projector projector(viewpoint);
  const Eigen::AlignedBox2f image(
      Eigen::Vector2f::Zero(),
      Eigen::Vector2i(viewpoint.lens.width, viewpoint.lens.height).cast<float>());
  Eigen::AlignedBox2f seen;
  for (int corner = 0; corner < 8; ++corner) {
    const auto pixel =
        projector.project(box.corner(static_cast<Eigen::AlignedBox3f::CornerType>(corner)));
    seen.extend(pixel ? Eigen::AlignedBox2f(pixel->head<2>()) : image);
  }
  // Distortion bends the box's edges outward.
  const Eigen::Vector2f margin = (0.03F * seen.sizes()).array() + 2;
  seen = Eigen::AlignedBox2f(seen.min() - margin, seen.max() + margin).intersection(image);
  if (seen.isEmpty()) return {};
  const Eigen::Vector2i corner = seen.min().cast<int>();
  const Eigen::Vector2i size = seen.max().cast<int>() - corner;
  return {corner.x(), corner.y(), size.x(), size.y()};
}

Projector::Projector(const Viewpoint& viewpoint)
    : viewpoint_(viewpoint),
      camera_from_world_(viewpoint.camera_from_world.matrix()),
      focal_(Eigen::Vector2d(viewpoint.lens.fx, viewpoint.lens.fy).cast<float>()),
      principal_(Eigen::Vector2d(viewpoint.lens.cx, viewpoint.lens.cy).cast<float>()),
      last_(static_cast<float>(viewpoint.lens.width) - 0.501F,
            static_cast<float>(viewpoint.lens.height) - 0.501F),
      distortion_(viewpoint.lens),
      valid_radius_squared_(static_cast<float>(std::pow(viewpoint.lens.valid_radius(), 2))),
      is_distorted_(viewpoint.lens.is_distorted()) {}

}  // namespace telemesh
