#include "telemesh/tracking/body_follower.h"

namespace telemesh {
namespace {

/// The build is measured over this many good frames, and then it holds.
constexpr int kMeasuredFrames = 150;
constexpr int kLeastMeasuredFrames = 15;
/// For this many frames after someone is found, rivals are tried more often.
constexpr int kProbationFrames = 20;

TrackedBody tracked_body_of(int person, const BodyModel& body, const FitScore& score) {
  using enum BodyPoint;
  TrackedBody tracked{person, physique_of(body.build), body.posture.pose(), {}};
  tracked.points = table_points(tracked.physique, bone_frames(tracked.physique, tracked.pose));
  const auto trust = [&](BodyPoint point, Bone first, Bone second) {
    // A joint that nothing shows is still held by the rest of the body.
    constexpr float kLeast = 0.05F;
    const float support = (score.support[index_of(first)] + score.support[index_of(second)]) / 2;
    tracked.confidence[index_of(point)] = kLeast + (1 - kLeast) * support * score.explained;
  };
  trust(kHead, Bone::kHead, Bone::kHead);
  trust(kShoulderCenter, Bone::kChest, Bone::kChest);
  trust(kSpine, Bone::kSpine, Bone::kChest);
  trust(kHipCenter, Bone::kHips, Bone::kHips);
  for (std::size_t side = 0; side < 2; ++side) {
    const auto own = [&](auto left) { return on_side(left, side); };
    trust(own(kLeftShoulder), Bone::kChest, own(Bone::kLeftUpperArm));
    trust(own(kLeftElbow), own(Bone::kLeftUpperArm), own(Bone::kLeftForearm));
    trust(own(kLeftWrist), own(Bone::kLeftForearm), own(Bone::kLeftHand));
    trust(own(kLeftHand), own(Bone::kLeftHand), own(Bone::kLeftHand));
    trust(own(kLeftHip), Bone::kHips, own(Bone::kLeftThigh));
    trust(own(kLeftKnee), own(Bone::kLeftThigh), own(Bone::kLeftShin));
    trust(own(kLeftAnkle), own(Bone::kLeftShin), own(Bone::kLeftFoot));
    trust(own(kLeftFoot), own(Bone::kLeftFoot), own(Bone::kLeftFoot));
  }
  return tracked;
}

}  // namespace

bool is_convincing(const FitScore& score, const DepthEvidence& evidence) {
  // In profile, an arm hides most of what one camera could see of the chest.
  const auto is_seen = [&](Bone bone) {
    return score.support[index_of(bone)] >
           (bone == Bone::kChest && evidence.sees_one_side() ? 0.02F : 0.2F);
  };
  return score.explained > 0.8F && score.exposed < 0.12F && is_seen(Bone::kHead) &&
         is_seen(Bone::kChest);
}

BodyFollower::BodyFollower(int person, const BodyModel& body, std::int64_t time_us)
    : person_(person),
      body_(body),
      seen_us_(time_us),
      earlier_(body.posture),
      earlier_us_(time_us) {}

void BodyFollower::resume(const Posture& posture, std::int64_t time_us) {
  body_.posture = earlier_ = posture;
  seen_us_ = earlier_us_ = time_us;
  frames_ = 0;
}

void BodyFollower::hold_build() { is_measured_ = memory_.frames >= kLeastMeasuredFrames; }

const BuildMemory* BodyFollower::changeable_build() const {
  return is_measured_ || memory_.frames >= kMeasuredFrames ? nullptr : &memory_;
}

BodyModel BodyFollower::expected_at(std::int64_t time_us) const {
  if (seen_us_ <= earlier_us_) return body_;
  const float steps =
      static_cast<float>(time_us - seen_us_) / static_cast<float>(seen_us_ - earlier_us_);
  return {body_.posture.continued(earlier_, 0.7F * std::clamp(steps, 0.0F, 3.0F)), body_.build};
}

void BodyFollower::rescue_limbs(const BodyCloud& cloud, const DepthEvidence& evidence,
                                BodyFitter& fitter, Fitted& best) const {
  using enum BodyPart;
  // Both limbs of a pair are taken off together, since each may hold the other's place.
  constexpr std::array<std::array<BodyPart, 2>, 4> kPairs = {
      {{kLeftArm, kRightArm}, {kLeftLeg, kRightLeg}, {kRightArm, kLeftArm}, {kRightLeg, kLeftLeg}}};
  const bool is_astray =
      frames_ < kProbationFrames / 4 || best.score.stray_m2 > 0.012F || best.score.exposed > 0.03F;
  if (!is_astray && frames_ % 3 != 0) return;
  const BodyCloud few = cloud.thinned(1000);
  for (int turn = 0; turn < (is_astray ? 2 : 1); ++turn) {
    BodyModel body = best.body;
    const std::array<BodyPart, 2>& pair = kPairs[(frames_ + turn) % kPairs.size()];
    if (!search_limbs(few, evidence, pair, body)) continue;
    // A limb that is followed and well seen is not given up for a chair beside it.
    float margin = 4;
    for (const BodyPart limb : pair) {
      const std::size_t upper = upper_bone_of(limb);
      if (frames_ < kProbationFrames ||
          body.posture.angles[upper] == best.body.posture.angles[upper])
        continue;
      margin = std::max(margin, 40 * best.score.support[upper + 2]);
    }
    fitter.fit(cloud, evidence, {.steps = 4}, body);
    const FitScore score = fitter.score(cloud, evidence, body);
    if (score.error < best.score.error - margin) best = {body, score};
  }
}

void BodyFollower::try_other_way_round(const BodyCloud& cloud, const DepthEvidence& evidence,
                                       BodyFitter& fitter, Fitted& best) const {
  const bool is_new = frames_ < kProbationFrames;
  if (frames_ % (is_new ? 3 : 30) != 2) return;
  BodyModel body = turned_about(best.body);
  settle_body(cloud.thinned(700), evidence, changeable_build(), false, fitter, body);
  fitter.fit(cloud, evidence, {.steps = 2, .first_reach_m = 0.04F}, body);
  const FitScore score = fitter.score(cloud, evidence, body);
  // Someone who was followed through a turn stays as they are, unless the evidence is plain.
  const bool is_better = is_new ? rivalry_error(score, body, evidence) <
                                      rivalry_error(best.score, best.body, evidence) - 5
                                : score.error < 0.8F * best.score.error - 15;
  if (is_better) best = {body, score};
}

void BodyFollower::try_fresh_start(const BodyCloud& cloud, const DepthEvidence& evidence,
                                   BodyFitter& fitter, Fitted& best) {
  const Posture& posture = best.body.posture;
  const bool is_facing = (posture.orientation * Eigen::Vector3f::UnitZ())
                             .dot(evidence.towards_cameras(posture.position)) > 0.7F;
  if (is_facing || changeable_build() == nullptr || frames_ % 15 != 9) return;
  const BodyModel body = find_body(cloud, evidence, {}, fitter);
  const FitScore score = fitter.score(cloud, evidence, body);
  const bool is_better =
      score.error < 0.85F * best.score.error - 10 &&
      rivalry_error(score, body, evidence) < rivalry_error(best.score, best.body, evidence);
  if (!is_better || !is_convincing(score, evidence)) return;
  best = {body, score};
  memory_ = {};
}

std::optional<TrackedBody> BodyFollower::follow(const BodyCloud& cloud,
                                                const DepthEvidence& evidence, std::int64_t time_us,
                                                BodyFitter& fitter) {
  if (cloud.total_area_m2() < 0.1F) return std::nullopt;
  const BodyModel expected = expected_at(time_us);
  Fitted best{expected, {}};
  fitter.fit(cloud, evidence, {.memory = changeable_build(), .expected = &expected.posture},
             best.body);
  best.score = fitter.score(cloud, evidence, best.body);
  rescue_limbs(cloud, evidence, fitter, best);
  try_other_way_round(cloud, evidence, fitter, best);
  if (evidence.sees_one_side()) try_fresh_start(cloud, evidence, fitter, best);
  if (best.score.explained < 0.55F || best.score.exposed > 0.3F) return std::nullopt;

  if (changeable_build() != nullptr && is_convincing(best.score, evidence))
    fitter.remember(cloud, evidence, best.body, memory_);
  earlier_ = std::exchange(body_, best.body).posture;
  earlier_us_ = std::exchange(seen_us_, time_us);
  ++frames_;
  return tracked_body_of(person_, body_, best.score);
}

}  // namespace telemesh
