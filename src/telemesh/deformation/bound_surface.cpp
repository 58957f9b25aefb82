#include "telemesh/deformation/bound_surface.h"

namespace telemesh {

[[gnu::flatten]] void pose_surface(const BoundSurface& surface, const BoneFrames& target,
                                   SurfacePoints& posed) {
  std::array<Eigen::Vector4f, kBoneCount> turns;
  std::array<Eigen::Vector4f, kBoneCount> duals;
  // Relative to the hips, no two bones' turns are near opposite signs, and numbers stay small.
  const Eigen::Vector3f origin = surface.frames[0].translation();
  const Eigen::Vector3f destination = target[0].translation();
  for (std::size_t b = 0; b < kBoneCount; ++b) {
    const Eigen::Isometry3f motion = target[b] * surface.frames[b].inverse();
    const Eigen::Quaternionf turn = Eigen::Quaternionf(motion.linear()).normalized();
    const Eigen::Vector3f half = (motion * origin - destination) / 2;
    turns[b] = turn.coeffs();
    duals[b] = (Eigen::Quaternionf(0, half.x(), half.y(), half.z()) * turn).coeffs();
  }
  const std::size_t count = surface.weights.size();
  posed.positions.resize(count);
  posed.normals.resize(count);
  for (std::size_t v = 0; v < count; ++v) {
    const auto& [joints, weights] = surface.weights[v];
    Eigen::Vector4f real = Eigen::Vector4f::Zero();
    Eigen::Vector4f dual = Eigen::Vector4f::Zero();
    for (std::size_t k = 0; k < joints.size(); ++k) {
      const float weight = real.dot(turns[joints[k]]) < 0 ? -weights[k] : weights[k];
      real += weight * turns[joints[k]];
      dual += weight * duals[joints[k]];
    }
    const float scale = 1 / std::max(real.norm(), 1e-6F);
    real *= scale;
    dual *= scale;
    const Eigen::Vector3f axis = real.head<3>();
    const Eigen::Vector3f shift =
        2 * (real.w() * dual.head<3>() - dual.w() * axis + axis.cross(dual.head<3>()));
    const Eigen::Quaternionf turn(real);
    posed.positions[v] = turn * (surface.points.positions[v] - origin) + shift + destination;
    posed.normals[v] = turn * surface.points.normals[v];
  }
}

}  // namespace telemesh
