#include "telemesh/tracking/contour_detector.h"

#include "telemesh/tracking/contour_limbs.h"
#include "telemesh/tracking/detected_joints.h"
#include "telemesh/tracking/head_seed.h"

namespace telemesh {
namespace {

/// From the seed down to the lowest cell, and a little for the skull above the seed.
float upright_extent_m(const UprightSilhouette& shape, const Eigen::Vector2i& seed) {
  constexpr float kAboveSeedM = 0.08F;
  float extent_m = 0;
  const Eigen::Vector3f top = shape.point(seed.x(), seed.y());
  for (int y = seed.y(); y < shape.depth_m.height(); ++y) {
    for (int x = 0; x < shape.depth_m.width(); ++x) {
      if (shape.has(x, y)) extent_m = std::max(extent_m, (shape.point(x, y) - top).dot(shape.down));
    }
  }
  return extent_m + kAboveSeedM;
}

/// A leg's midline runs out along the foot. This ends it above the heel.
Midline down_to_ankle(Midline leg, const Physique& physique, const Eigen::Vector3f& down) {
  const Eigen::Vector3f tip = leg.back();
  while (leg.size() > 1 && (tip - leg.back()).dot(down) < 1.25F * physique.ankle_height_m)
    leg.pop_back();
  return leg;
}

/// The height that the body would have with its trunk and its longer leg stretched.
float stretched_height_m(const ContourTrunk& trunk, const MidlinePair& legs,
                         const Physique& physique, const Eigen::Vector3f& down) {
  float leg_m = 0;
  for (const auto& whole : legs) {
    if (!whole) continue;
    Midline leg = down_to_ankle(*whole, physique, down);
    const Eigen::Vector3f knee = link_by_bend(leg);
    leg_m = std::max(leg_m, (knee - leg.front()).norm() + (leg.back() - knee).norm());
  }
  return crown_to_head_m(physique) + (trunk.head - trunk.shoulder_center).norm() +
         (trunk.shoulder_center - trunk.hip_center).norm() + leg_m + physique.ankle_height_m;
}

std::optional<ContourFigure> cut_into_parts(const UprightSilhouette& shape,
                                            const Eigen::Vector2i& seed, float height_m) {
  if (!is_human_height(height_m)) return std::nullopt;
  const Physique physique = physique_of_height(height_m);
  const auto trunk = follow_trunk(shape, seed, physique);
  if (!trunk) return std::nullopt;
  const MidlinePair legs = follow_legs(shape, *trunk, physique);
  if (!legs[0] && !legs[1]) return std::nullopt;
  const MidlinePair arms = follow_arms(shape, *trunk, legs, physique);

  ContourFigure figure;
  figure.height_m = stretched_height_m(*trunk, legs, physique, shape.down);
  Detection& joints = figure.joints;
  place_trunk(physique, trunk->head, trunk->shoulder_center,
              (trunk->shoulder_center - trunk->hip_center).normalized(), trunk->left, joints);
  joints.confidence[index_of(BodyPoint::kHipCenter)] = 1;
  for (std::size_t side = 0; side < 2; ++side) {
    const BodyPoint shoulder = on_side(BodyPoint::kLeftShoulder, side);
    const BodyPoint hip = on_side(BodyPoint::kLeftHip, side);
    if (const auto& arm = arms[side]) {
      place_limb(physique, shoulder, up_to_wrist(*arm, physique), arm->back(), joints);
    } else {
      hang_limb(physique, shoulder, joints);
    }
    if (const auto& leg = legs[side]) {
      const Midline line = down_to_ankle(*leg, physique, shape.down);
      place_limb(physique, hip, line, line.back() - shape.forward, joints);
    } else {
      hang_limb(physique, hip, joints);
    }
  }
  return figure;
}

}  // namespace

std::optional<ContourFigure> find_contour_figure(const Camera& camera, const CameraFrame& frame,
                                                 const MaskImage& mask,
                                                 std::optional<float> height_m) {
  const auto shape = upright_silhouette(camera, frame.depth, mask);
  if (!shape) return std::nullopt;
  auto seed = seed_from_face(*shape, camera, frame.color);
  if (!seed) seed = seed_from_shape(*shape);
  if (!seed) return std::nullopt;
  if (!height_m) {
    // Someone who crouches is taller than they reach.
    const auto first = cut_into_parts(*shape, *seed, upright_extent_m(*shape, *seed));
    if (!first) return std::nullopt;
    height_m = first->height_m;
  }
  return cut_into_parts(*shape, *seed, *height_m);
}

std::optional<Detection> detect_in_contour(const Camera& camera, const CameraFrame& frame,
                                           const MaskImage& mask) {
  const auto figure = find_contour_figure(camera, frame, mask);
  return figure ? std::optional(figure->joints) : std::nullopt;
}

}  // namespace telemesh
