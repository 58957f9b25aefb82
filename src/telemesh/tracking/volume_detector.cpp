#include "telemesh/tracking/volume_detector.h"

#include "telemesh/tracking/detected_joints.h"
#include "telemesh/tracking/extremities.h"
#include "telemesh/tracking/thinning.h"
#include "telemesh/tracking/volume_tips.h"

namespace telemesh {
namespace {

/// How far a limb lies towards `torso.across`. Hands and feet may cross, so its root counts most.
float sideways_m(const Midline& limb, const Torso& torso) {
  Eigen::Vector4f sum = Eigen::Vector4f::Zero();
  for (std::size_t i = 0; i < limb.size(); ++i) {
    const auto from_tip = static_cast<float>(limb.size() - i);
    sum += from_tip * from_tip * limb[i].homogeneous();
  }
  return (sum.hnormalized() - torso.shoulder_center).dot(torso.across);
}

void sort_limbs(const Extremities& ends, const Physique& physique, VolumeFigure& figure) {
  const Torso& torso = figure.torso;
  const auto side_of_first = [&](const std::vector<Midline>& limbs) -> std::size_t {
    return sideways_m(limbs[0], torso) >= (limbs.size() > 1 ? sideways_m(limbs[1], torso) : 0) ? 0
                                                                                               : 1;
  };
  for (std::size_t i = 0; i < ends.arms.size(); ++i)
    figure.arms[side_of_first(ends.arms) ^ i] = ends.arms[i];
  figure.are_legs_apart = ends.legs.size() == 2;
  for (std::size_t i = 0; i < 2; ++i) {
    if (figure.are_legs_apart) {
      figure.legs[side_of_first(ends.legs) ^ i] = ends.legs[i];
      continue;
    }
    figure.legs[i] = ends.legs[0];
    for (Eigen::Vector3f& point : figure.legs[i])
      point += (i == 0 ? 0.3F : -0.3F) * physique.hip_width_m * torso.across;
  }
}

/// An arm that lies against the trunk branches off inside it. This leads it from the shoulder to
/// where it comes out.
Midline from_shoulder(const Midline& arm, const Eigen::Vector3f& shoulder, const Torso& torso,
                      const Physique& physique) {
  const auto outside = std::find_if(arm.begin(), arm.end() - 1, [&](const Eigen::Vector3f& point) {
    return (point - torso.shoulder_center).cross(torso.up).norm() > physique.shoulder_width_m / 2;
  });
  Midline line{shoulder};
  line.insert(line.end(), outside, arm.end());
  return smoothed_midline(line);
}

std::optional<VolumeFigure> figure_in(const BinaryVolume& volume) {
  std::vector<Eigen::Vector3f> points;
  points.reserve(volume.voxels.size());
  for (const Eigen::Vector3i& voxel : volume.voxels) points.push_back(volume.position(voxel));
  const Eigen::Vector3f center = geometric_median(points);
  const MedialTree tree = span_curves(thinned(volume, find_tips(volume, center)));
  const auto ends = find_extremities(tree, tree.nearest_to(center));
  if (!ends) return std::nullopt;

  const Physique physique = physique_of_height(ends->height_m);
  const float shoulders_m = crown_to_head_m(physique) + physique.neck_m;
  const Midline spine{point_along(ends->spine, shoulders_m),
                      point_along(ends->spine, shoulders_m + physique.trunk_m)};
  const auto torso = fit_torso(points, spine, 0.6F * physique.shoulder_width_m);
  if (!torso) return std::nullopt;

  VolumeFigure figure;
  figure.head = point_along(ends->spine, crown_to_head_m(physique));
  figure.torso = *torso;
  figure.height_m = ends->height_m;
  sort_limbs(*ends, physique, figure);
  return figure;
}

}  // namespace

std::vector<VolumeFigure> find_volume_figures(const Surface& surface) {
  std::vector<VolumeFigure> figures;
  for (const BinaryVolume& volume : person_sized_volumes(surface.signs)) {
    if (auto figure = figure_in(volume)) figures.push_back(std::move(*figure));
  }
  return figures;
}

Detection joints_of_figure(const VolumeFigure& figure, const Physique& physique) {
  Detection detection;
  place_trunk(physique, figure.head, figure.torso.shoulder_center, figure.torso.up,
              figure.torso.across, detection);
  for (std::size_t side = 0; side < 2; ++side) {
    const BodyPoint shoulder = on_side(BodyPoint::kLeftShoulder, side);
    if (const auto& arm = figure.arms[side]) {
      const Midline line =
          from_shoulder(*arm, detection.points[index_of(shoulder)], figure.torso, physique);
      place_limb(physique, shoulder, up_to_wrist(line, physique), arm->back(), detection);
    } else {
      hang_limb(physique, shoulder, detection);
    }
    const Midline& leg = figure.legs[side];
    place_limb(physique, on_side(BodyPoint::kLeftHip, side), up_to_ankle(leg, physique), leg.back(),
               detection);
    if (!figure.are_legs_apart) {
      detection.confidence[index_of(on_side(BodyPoint::kLeftKnee, side))] /= 2;
      detection.confidence[index_of(on_side(BodyPoint::kLeftAnkle, side))] /= 2;
    }
  }
  return front_evidence(detection.points) < 0 ? with_sides_swapped(detection) : detection;
}

std::vector<Detection> detect_in_volume(const Surface& surface) {
  std::vector<Detection> detections;
  for (const VolumeFigure& figure : find_volume_figures(surface)) {
    detections.push_back(joints_of_figure(figure, physique_of_height(figure.height_m)));
  }
  return detections;
}

}  // namespace telemesh
