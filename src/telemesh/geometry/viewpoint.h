#pragma once

#include <Eigen/Geometry>
#include <optional>

#include "telemesh/geometry/lens.h"

namespace telemesh {

/// One lens, placed in the world.
struct Viewpoint {
  Lens lens;
  Eigen::Isometry3f camera_from_world = Eigen::Isometry3f::Identity();

  /// Where the lens is, in the world.
  [[nodiscard]] Eigen::Vector3f center() const { return camera_from_world.inverse().translation(); }

  /// The optical axis, in the world.
  [[nodiscard]] Eigen::Vector3f forward() const {
    return camera_from_world.linear().row(2).transpose();
  }
};

/// The pose of a camera at `eye` that looks at `target`, with the world's +Y up in its image.
Eigen::Isometry3d world_from_camera_looking_at(const Eigen::Vector3d& eye,
                                               const Eigen::Vector3d& target);

/// The pixels of the image in which anything in `box` can appear.
PixelRect pixels_of(const Eigen::AlignedBox3f& box, const Viewpoint& viewpoint);

/// Projects many points through one viewpoint.
class Projector {
 public:
  /// Points nearer than this are not projected.
  static constexpr float kNearM = 1e-4F;

  Projector() = default;
  explicit Projector(const Viewpoint& viewpoint);

  /// The pixel and the depth z of a point in the camera's frame. The pixel may be outside the
  /// image. Nothing for a point behind the camera, or beyond the lens model's reach.
  [[nodiscard, gnu::always_inline]] std::optional<Eigen::Vector3f> project_local(
      const Eigen::Vector3f& point) const {
    if (!(point.z() >= kNearM)) return std::nullopt;
    const float inverse_z = 1 / point.z();
    Eigen::Vector2f ray(point.x() * inverse_z, point.y() * inverse_z);
    if ((ray - distortion_.center).squaredNorm() > valid_radius_squared_) return std::nullopt;
    if (is_distorted_) ray = distortion_.apply(ray.x(), ray.y());
    return Eigen::Vector3f(focal_.x() * ray.x() + principal_.x(),
                           focal_.y() * ray.y() + principal_.y(), point.z());
  }

  [[nodiscard, gnu::always_inline]] Eigen::Vector3f to_local(const Eigen::Vector3f& world) const {
    return Eigen::Vector4f(camera_from_world_.col(0) * world.x() +
                           camera_from_world_.col(1) * world.y() +
                           camera_from_world_.col(2) * world.z() + camera_from_world_.col(3))
        .head<3>();
  }

  /// As project_local, for a point in the world.
  [[nodiscard, gnu::always_inline]] std::optional<Eigen::Vector3f> project(
      const Eigen::Vector3f& world) const {
    return project_local(to_local(world));
  }

  /// As project, but also nothing for a point whose nearest pixel is outside the image.
  [[nodiscard, gnu::always_inline]] std::optional<Eigen::Vector3f> project_inside(
      const Eigen::Vector3f& world) const {
    std::optional<Eigen::Vector3f> pixel = project(world);
    if (pixel && pixel->x() > -0.5F && pixel->y() > -0.5F && pixel->x() < last_.x() &&
        pixel->y() < last_.y()) {
      return pixel;
    }
    return std::nullopt;
  }

  [[nodiscard]] const Viewpoint& viewpoint() const { return viewpoint_; }
  [[nodiscard]] float valid_radius_squared() const { return valid_radius_squared_; }

 private:
  Viewpoint viewpoint_;
  Eigen::Matrix4f camera_from_world_ = Eigen::Matrix4f::Identity();
  Eigen::Vector2f focal_ = Eigen::Vector2f::Zero();
  Eigen::Vector2f principal_ = Eigen::Vector2f::Zero();
  Eigen::Vector2f last_ = Eigen::Vector2f::Zero();
  Distortion<float> distortion_;
  float valid_radius_squared_ = 0;
  bool is_distorted_ = false;
};

}  // namespace telemesh
