#include "telemesh/tracking/body_search.h"

#include <numbers>

#include "telemesh/animation/body_from_points.h"
#include "telemesh/animation/shortest_turn.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

/// A trunk stood into a cloud.
struct Stand {
  float height_m;
  float hips_y;
};

std::vector<Stand> stands_for(const BodyCloud& cloud) {
  const float bottom = quantile(cloud.columns[1], 0.002) - 0.01F;
  const float top = quantile(cloud.columns[1], 0.998) + 0.01F;
  const auto hips_below_top = [&](float height_m) {
    const Physique physique = physique_of(build_for_height(height_m));
    return height_m - physique.ankle_height_m - physique.shin_m - physique.thigh_m;
  };
  constexpr float kUsualM = 1.72F;
  std::vector<Stand> stands;
  // Upright and whole; sitting, crouching or cut off; and with the arms up or in a jump.
  if (top - bottom > 0.9F && top - bottom < 2.2F)
    stands.push_back({top - bottom, top - hips_below_top(top - bottom)});
  if (stands.empty() || std::abs(top - bottom - kUsualM) > 0.12F)
    stands.push_back({kUsualM, top - hips_below_top(kUsualM)});
  if (top - bottom > kUsualM + 0.12F)
    stands.push_back({kUsualM, bottom + kUsualM - hips_below_top(kUsualM)});
  return stands;
}

/// The middle of the points between two heights, or of all if there are few.
Eigen::Vector3f middle_between(const BodyCloud& cloud, float low_y, float high_y) {
  const BodyCloud slab = cloud.where(
      [&](std::size_t i) { return cloud.columns[1][i] > low_y && cloud.columns[1][i] < high_y; });
  const BodyCloud& used = slab.size() < 10 ? cloud : slab;
  // The middle lies behind the surface, which matters when only one side is seen.
  std::array<std::vector<float>, 2> inner;
  for (std::size_t i = 0; i < used.size(); ++i) {
    const Eigen::Vector3f inside = used.point(i) - 0.08F * used.normal(i);
    inner[0].push_back(inside.x());
    inner[1].push_back(inside.z());
  }
  return {median(inner[0]), (low_y + high_y) / 2, median(inner[1])};
}

/// The heading along which most of the chest's normals lie, forwards or backwards.
float chest_heading(const BodyCloud& cloud, const Eigen::Vector3f& chest) {
  Eigen::Vector2f doubled = Eigen::Vector2f::Zero();
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const Eigen::Vector3f n = cloud.normal(i);
    if ((cloud.point(i) - chest).norm() < 0.22F)
      doubled += Eigen::Vector2f(n.z() * n.z() - n.x() * n.x(), 2 * n.x() * n.z());
  }
  return std::atan2(doubled.y(), doubled.x()) / 2;
}

struct Rival {
  BodyModel body;
  bool has_limbs = false;
  float error = 0;
};

std::vector<Rival> first_rivals(const BodyCloud& cloud, const DepthEvidence& evidence,
                                std::span<const Detection> detections) {
  std::vector<Rival> rivals;
  for (const Detection& detection : detections) {
    const float height_m = physique_from_points(detection.points, detection.confidence).height_m();
    const BodyModel body{Posture(pose_from_points(detection.points, detection.confidence)),
                         build_for_height(std::clamp(height_m, 0.9F, 2.2F))};
    rivals.push_back({body, true});
    rivals.push_back({turned_about(body)});
  }
  for (const Stand& stand : stands_for(cloud)) {
    BodyModel body{{}, build_for_height(stand.height_m)};
    const float trunk_m = physique_of(body.build).trunk_m;
    body.posture.position =
        middle_between(cloud, stand.hips_y - 0.2F * trunk_m, stand.hips_y + 0.2F * trunk_m);
    const Eigen::Vector3f chest =
        middle_between(cloud, stand.hips_y + 0.6F * trunk_m, stand.hips_y + trunk_m);
    const Eigen::Quaternionf lean =
        shortest_turn(Eigen::Vector3f::UnitY(), (chest - body.posture.position).normalized());
    const float heading = chest_heading(cloud, chest);
    for (const float quarters : {0.0F, 1.0F, 2.0F, 3.0F}) {
      body.posture.orientation =
          lean * rotation_by({0, heading + quarters * std::numbers::pi_v<float> / 2, 0});
      rivals.push_back({body});
    }
    if (!evidence.sees_one_side()) continue;
    // Of someone in profile only the near shoulder and arm are seen, and the head shows the middle.
    const float top = quantile(cloud.columns[1], 0.998);
    const Eigen::Vector3f head = middle_between(cloud, top - 0.2F, top);
    const Eigen::Vector3f cameras = evidence.towards_cameras(head);
    body.posture.position += cameras * cameras.dot(head - chest);
    for (const float quarters : {-1.0F, 1.0F}) {
      body.posture.orientation = rotation_by(
          {0, std::atan2(cameras.x(), cameras.z()) + quarters * std::numbers::pi_v<float> / 2, 0});
      rivals.push_back({body});
    }
  }
  return rivals;
}

}  // namespace

BodyModel turned_about(BodyModel body) {
  Posture turned;
  turned.position = body.posture.position;
  turned.orientation = body.posture.orientation * rotation_by({0, std::numbers::pi_v<float>, 0});
  for (std::size_t bone = 1; bone <= index_of(Bone::kHead); ++bone)
    turned.angles[bone] = body.posture.angles[bone].cwiseProduct(BoneAngles(-1, 1, -1));
  turned.keep_within_limits();
  return {turned, body.build};
}

float rivalry_error(const FitScore& score, const BodyModel& body, const DepthEvidence& evidence) {
  constexpr float kWorthOfFacing = 60;
  const Eigen::Vector3f forward = body.posture.orientation * Eigen::Vector3f::UnitZ();
  const Eigen::Vector3f cameras = evidence.towards_cameras(body.posture.position);
  return score.error - (cameras.norm() > 0.6F ? kWorthOfFacing * forward.dot(cameras) : 0);
}

bool has_head_and_shoulders(const BodyCloud& cloud, const BodyModel& body) {
  const Physique physique = physique_of(body.build);
  const BoneFrames frames = body.frames();
  const TablePoints joints = table_points(physique, frames);
  const Eigen::Vector3f& head = joints[index_of(BodyPoint::kHead)];
  const Eigen::Vector3f& chest = joints[index_of(BodyPoint::kSpine)];
  const Eigen::Vector3f& shoulders = joints[index_of(BodyPoint::kShoulderCenter)];
  PillMatches matches;
  matches.match(cloud, body.balls());
  // How far the points of a slice reach from its middle. A hand may be beside the head.
  const auto reach_m = [&](const Eigen::Vector3f& middle, const Eigen::Vector3f& up,
                           bool counts_arms) {
    std::vector<float> distances_m = {0};
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const Eigen::Vector3f offset = cloud.point(i) - middle;
      const bool is_on_arm = body_pills()[matches.pills[i]].part <= BodyPart::kRightArm &&
                             matches.misfits_m[i] < 0.03F;
      if (std::abs(offset.dot(up)) < 0.2F * physique.neck_m && offset.norm() < 0.35F &&
          (counts_arms || !is_on_arm)) {
        distances_m.push_back(offset.cross(up).norm());
      }
    }
    return quantile(std::move(distances_m), 0.9);
  };
  const float head_m = reach_m(head, (head - shoulders).normalized(), false);
  const float shoulders_m =
      reach_m(shoulders + 0.15F * (chest - shoulders), (shoulders - chest).normalized(), true);
  return head_m < 0.095F * physique.height_m() && head_m < 0.9F * shoulders_m;
}

void settle_body(const BodyCloud& cloud, const DepthEvidence& evidence, const BuildMemory* memory,
                 bool has_limbs, BodyFitter& fitter, BodyModel& body) {
  using enum BodyPart;
  if (!has_limbs)
    search_limbs(cloud, evidence, std::array{kLeftLeg, kRightLeg, kLeftArm, kRightArm}, body);
  fitter.fit(cloud, evidence, {.steps = 5, .first_reach_m = 0.12F}, body);
  for (const BodyPart limb : {kLeftLeg, kRightLeg, kLeftArm, kRightArm})
    search_limbs(cloud, evidence, {&limb, 1}, body);
  fitter.fit(cloud, evidence, {.steps = 5, .memory = memory}, body);
}

BodyModel find_body(const BodyCloud& cloud, const DepthEvidence& evidence,
                    std::span<const Detection> detections, BodyFitter& fitter) {
  const BuildMemory nothing;
  const BodyCloud few = cloud.thinned(700);
  std::vector<Rival> rivals = first_rivals(few, evidence, detections);
  const auto keep_best = [&](std::size_t count, const BodyCloud& points) {
    for (Rival& rival : rivals) {
      settle_body(points, evidence, &nothing, std::exchange(rival.has_limbs, true), fitter,
                  rival.body);
      rival.error = rivalry_error(fitter.score(points, evidence, rival.body), rival.body, evidence);
    }
    std::ranges::stable_sort(rivals, {}, &Rival::error);
    rivals.erase(rivals.begin() + static_cast<std::ptrdiff_t>(std::min(count, rivals.size())),
                 rivals.end());
  };
  keep_best(2, few);
  rivals.push_back({turned_about(rivals[0].body)});
  keep_best(2, cloud);
  keep_best(1, cloud);
  return rivals[0].body;
}

}  // namespace telemesh
