#include "telemesh/tracking/body_model.h"

#include <Eigen/LU>
#include <vector>

namespace telemesh {
namespace {

/// Indices into a Build. All but the widths are radii.
enum Girth : std::uint8_t {
  kPelvis = kLengthCount,
  kPelvisWidth,
  kWaist,
  kWaistWidth,
  kRibs,
  kRibsWidth,
  kThroat,
  kSkull,
  kDeltoid,
  kElbow,
  kWrist,
  kFingers,
  kThigh,
  kKnee,
  kCalf,
  kAnkle,
  kSole,
  /// How far the belly stands before the line from the hips to the shoulders. It may be negative.
  kArch,
};

const Build& ordinary_build() {
  static const Build build = [] {
    Build all;
    for (int i = 0; i < kLengthCount; ++i) all[i] = Physique().*Physique::measures()[i];
    all.tail<kBuildSize - kLengthCount>() << 0.11F, 0.06F, 0.105F, 0.045F, 0.115F, 0.05F, 0.055F,
        0.088F, 0.056F, 0.04F, 0.028F, 0.024F, 0.088F, 0.057F, 0.058F, 0.038F, 0.035F, 0.018F;
    return all;
  }();
  return build;
}

// The balls: four levels of the trunk with three each, the neck and the head, and then the limbs.
constexpr int kFirstNeckBall = 12;
constexpr int kFirstArmBall = 16;
constexpr int kArmBalls = 4;
constexpr int kFirstLegBall = 24;
constexpr int kLegBalls = 6;

struct Flesh {
  std::array<std::size_t, kBallCount> bones;
  /// In the frames of their bones.
  Balls balls;
};

/// It is linear in the build, which makes its derivatives constants.
Flesh flesh_of(const Build& b) {
  const Physique p = physique_of(b);
  Flesh flesh{};
  int count = 0;
  const auto add = [&](Bone bone, float x, float y, float z, float radius) {
    flesh.bones[count] = index_of(bone);
    flesh.balls.col(count++) << x, y, z, radius;
  };
  const auto add_level = [&](Bone bone, float y, float z, float radius, float half_width) {
    add(bone, 0, y, z, radius);
    add(bone, half_width, y, z, 0.95F * radius);
    add(bone, -half_width, y, z, 0.95F * radius);
  };
  add_level(Bone::kHips, 0.04F * p.trunk_m, -0.1F * b[kPelvis], b[kPelvis], b[kPelvisWidth]);
  add_level(Bone::kSpine, 0.15F * p.trunk_m, 0.8F * b[kArch], b[kWaist], b[kWaistWidth]);
  add_level(Bone::kChest, 0.22F * p.trunk_m, 0.7F * b[kArch] + 0.1F * b[kRibs], b[kRibs],
            b[kRibsWidth]);
  add_level(Bone::kChest, 0.44F * p.trunk_m, 0, 0.7F * b[kRibs], 0.24F * p.shoulder_width_m);
  add(Bone::kNeck, 0, 0, 0.05F * b[kThroat], 1.1F * b[kThroat]);
  add(Bone::kHead, 0, 0, -0.25F * b[kThroat], b[kThroat]);
  add(Bone::kHead, 0, 0.47F * p.neck_m, -0.12F * b[kSkull], b[kSkull]);
  add(Bone::kHead, 0, 0.08F * p.neck_m, 0.35F * b[kSkull], 0.65F * b[kSkull]);
  for (std::size_t side = 0; side < 2; ++side) {
    add(on_side(Bone::kLeftUpperArm, side), 0, 0, 0, b[kDeltoid]);
    add(on_side(Bone::kLeftForearm, side), 0, 0, 0, b[kElbow]);
    add(on_side(Bone::kLeftHand, side), 0, 0, 0, b[kWrist]);
    add(on_side(Bone::kLeftHand, side), (side == 0 ? 1.6F : -1.6F) * p.hand_m, 0, 0, b[kFingers]);
  }
  for (std::size_t side = 0; side < 2; ++side) {
    const Bone foot = on_side(Bone::kLeftFoot, side);
    add(on_side(Bone::kLeftThigh, side), 0, -0.15F * p.thigh_m, 0, b[kThigh]);
    add(on_side(Bone::kLeftShin, side), 0, 0, 0, b[kKnee]);
    add(on_side(Bone::kLeftShin, side), (side == 0 ? 0.1F : -0.1F) * b[kCalf], -0.3F * p.shin_m,
        -0.2F * b[kCalf], b[kCalf]);
    add(foot, 0, 0, 0, b[kAnkle]);
    add(foot, 0, b[kSole] - p.ankle_height_m, -0.15F * p.foot_m, b[kSole]);
    add(foot, 0, 0.9F * b[kSole] - p.ankle_height_m, 1.1F * p.foot_m, 0.9F * b[kSole]);
  }
  return flesh;
}

/// How the bones' offsets and the flesh change with one measure.
struct MeasureEffect {
  std::array<Eigen::Vector3f, kBoneCount> offsets;
  Flesh flesh;
};

const std::vector<MeasureEffect>& measure_effects() {
  static const auto effects = [] {
    std::vector<MeasureEffect> all;
    all.reserve(kBuildSize);
    for (int i = 0; i < kBuildSize; ++i)
      all.push_back({bone_offsets(physique_of(Build::Unit(i))), flesh_of(Build::Unit(i))});
    return all;
  }();
  return effects;
}

bool hangs_from(std::size_t bone, std::size_t ancestor) {
  while (bone > ancestor) bone = kBoneParents[bone];
  return bone == ancestor;
}

Balls place_flesh(const Flesh& flesh, const BoneFrames& frames) {
  Balls balls = flesh.balls;
  for (int i = 0; i < kBallCount; ++i)
    balls.col(i).head<3>() = frames[flesh.bones[i]] * Eigen::Vector3f(flesh.balls.col(i).head<3>());
  return balls;
}

}  // namespace

Physique physique_of(const Build& build) {
  Physique physique;
  for (int i = 0; i < kLengthCount; ++i) physique.*Physique::measures()[i] = build[i];
  return physique;
}

Build build_for_height(float height_m) {
  return ordinary_build() * (height_m / Physique().height_m());
}

const Eigen::Matrix<double, kBuildSize, kBuildSize>& build_precision() {
  using Vector = Eigen::Matrix<double, kBuildSize, 1>;
  static const Eigen::Matrix<double, kBuildSize, kBuildSize> precision = [] {
    const Vector mean = ordinary_build().cast<double>();
    Vector own = 0.15 * mean;
    // The shares by which each length varies among people of one height.
    own.head<kLengthCount>() << 0.04, 0.08, 0.13, 0.06, 0.09, 0.07, 0.1, 0.03, 0.03, 0.08, 0.08;
    own.head<kLengthCount>().array() *= mean.head<kLengthCount>().array();
    own[kArch] = 0.025;
    const Vector size = 0.15 * mean;
    Vector stoutness = 0.15 * mean;
    stoutness.head<kLengthCount>().setZero();
    Eigen::MatrixXd covariance = size * size.transpose() + stoutness * stoutness.transpose();
    covariance.diagonal() += own.cwiseAbs2();
    return Eigen::MatrixXd(covariance.inverse());
  }();
  return precision;
}

Build humanly_possible(const Build& build) {
  const Build usual = build_for_height(std::clamp(physique_of(build).height_m(), 0.9F, 2.25F));
  Build least = 0.45F * usual;
  Build most = 1.9F * usual;
  least.head<kLengthCount>() = 0.7F * usual.head<kLengthCount>();
  most.head<kLengthCount>() = 1.3F * usual.head<kLengthCount>();
  least[kArch] = -usual[kArch];
  most[kArch] = 5 * usual[kArch];
  return build.cwiseMax(least).cwiseMin(most);
}

const std::array<Pill, kPillCount>& body_pills() {
  static const auto pills = [] {
    std::array<Pill, kPillCount> all{};
    int count = 0;
    const auto add = [&](int from, int to, Bone bone, BodyPart part = BodyPart::kTrunk) {
      all.at(count++) = {from, to, bone, part};
    };
    for (int ball = 0; ball < 9; ++ball) add(ball, ball + 3, static_cast<Bone>(ball / 3));
    add(9, kFirstNeckBall, Bone::kNeck);
    add(kFirstNeckBall, kFirstNeckBall + 1, Bone::kNeck);
    add(kFirstNeckBall + 2, kFirstNeckBall + 3, Bone::kHead);
    add(kFirstNeckBall + 1, kFirstNeckBall + 2, Bone::kHead);
    for (std::size_t side = 0; side < 2; ++side) {
      const int arm = kFirstArmBall + kArmBalls * static_cast<int>(side);
      const int leg = kFirstLegBall + kLegBalls * static_cast<int>(side);
      add(kFirstNeckBall, arm, on_side(Bone::kLeftClavicle, side));
      for (int i = 0; i < 3; ++i)
        add(arm + i, arm + i + 1,
            on_side(Bone::kLeftUpperArm, side + 2 * static_cast<std::size_t>(i)),
            on_side(BodyPart::kLeftArm, side));
      const BodyPart part = on_side(BodyPart::kLeftLeg, side);
      add(leg, leg + 1, on_side(Bone::kLeftThigh, side), part);
      add(leg + 1, leg + 2, on_side(Bone::kLeftShin, side), part);
      add(leg + 2, leg + 3, on_side(Bone::kLeftShin, side), part);
      add(leg + 4, leg + 5, on_side(Bone::kLeftFoot, side), part);
    }
    return all;
  }();
  return pills;
}

std::span<const std::pair<int, int>> colliding_pills() {
  static const auto pairs = [] {
    const auto is_far_limb = [](const Pill& pill) {
      return pill.part != BodyPart::kTrunk &&
             kBoneParents[index_of(pill.bone)] > index_of(Bone::kRightClavicle);
    };
    std::vector<std::pair<int, int>> all;
    for (int a = 0; a < kPillCount; ++a) {
      for (int b = 0; b < kPillCount; ++b) {
        const Pill& limb = body_pills()[a];
        const Pill& other = body_pills()[b];
        if (is_far_limb(limb) && limb.part != other.part && (a < b || !is_far_limb(other)))
          all.emplace_back(a, b);
      }
    }
    return all;
  }();
  return pairs;
}

Balls BodyModel::balls() const { return place_flesh(flesh_of(build), frames()); }

void BodyModel::find_rates(BallRates& rates) const {
  const BoneFrames bones = frames();
  const Flesh flesh = flesh_of(build);
  const Balls placed = place_flesh(flesh, bones);
  rates.setZero();
  const auto rate = [&](int unknown, int ball) {
    return rates.block<1, 3>(unknown, 4 * Eigen::Index{ball});
  };
  const auto turn = [&](int unknown, std::size_t bone, const Eigen::Vector3f& axis) {
    for (int i = 0; i < kBallCount; ++i) {
      if (hangs_from(flesh.bones[i], bone))
        rate(unknown, i) = axis.cross(placed.col(i).head<3>() - bones[bone].translation());
    }
  };
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < kBallCount; ++i) rate(axis, i)[axis] = 1;
    turn(3 + axis, 0, Eigen::Vector3f::Unit(axis));
  }
  for (int unknown = 6; const auto [bone, axis] : free_angles()) {
    turn(unknown++, bone,
         bones[kBoneParents[bone]].linear() * turn_rates_of(bone, posture.angles[bone]).col(axis));
  }
  for (int unknown = kPostureSize; const MeasureEffect& effect : measure_effects()) {
    std::array<Eigen::Vector3f, kBoneCount> shifts;
    shifts[0].setZero();
    for (std::size_t b = 1; b < kBoneCount; ++b)
      shifts[b] = shifts[kBoneParents[b]] + bones[kBoneParents[b]].linear() * effect.offsets[b];
    for (int i = 0; i < kBallCount; ++i) {
      rate(unknown, i) = shifts[flesh.bones[i]] +
                         bones[flesh.bones[i]].linear() * effect.flesh.balls.col(i).head<3>();
      rates(unknown, 4 * i + 3) = effect.flesh.balls(3, i);
    }
    ++unknown;
  }
}

}  // namespace telemesh
