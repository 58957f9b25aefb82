#pragma once

#include <array>

#include "telemesh/tracking/body_angles.h"

// A body's flesh: balls that are fixed to its bones, and tapered pills between pairs of them.

namespace telemesh {

inline constexpr int kLengthCount = Physique::measures().size();
inline constexpr int kBuildSize = 29;

/// The measures of Physique, and then girths, in metres.
using Build = Eigen::Matrix<float, kBuildSize, 1>;

Physique physique_of(const Build& build);

/// Of ordinary proportions.
Build build_for_height(float height_m);

/// The inverse covariance of people's builds about build_for_height(1.75): they differ much in size
/// and stoutness, and little in proportion.
const Eigen::Matrix<double, kBuildSize, kBuildSize>& build_precision();

/// Within what people are.
Build humanly_possible(const Build& build);

inline constexpr int kBallCount = 36;
inline constexpr int kPillCount = 29;

/// In each column, a centre and then a radius.
using Balls = Eigen::Matrix<float, 4, kBallCount>;

/// The limbs are in this order wherever they are counted.
enum class BodyPart : std::uint8_t { kLeftArm, kRightArm, kLeftLeg, kRightLeg, kTrunk };

/// Of a limb. Its next bone is two further on.
constexpr std::size_t upper_bone_of(BodyPart limb) {
  return index_of(on_side(limb <= BodyPart::kRightArm ? Bone::kLeftUpperArm : Bone::kLeftThigh,
                          static_cast<std::size_t>(limb) % 2));
}

struct Pill {
  int from;
  int to;
  Bone bone;
  BodyPart part;
};

const std::array<Pill, kPillCount>& body_pills();

/// Pairs of pills that must not pass through each other.
std::span<const std::pair<int, int>> colliding_pills();

/// What a fit changes: the position, a small turn of the hips about the world's axes, the free
/// angles, and the build.
inline constexpr int kPostureSize = 6 + kFreeAngleCount;
inline constexpr int kUnknownCount = kPostureSize + kBuildSize;

/// In each column, how one number of Balls changes with each unknown.
using BallRates = Eigen::Matrix<float, kUnknownCount, 4 * kBallCount>;

/// A body of some build in some posture.
struct BodyModel {
  Posture posture;
  Build build;

  [[nodiscard]] BoneFrames frames() const {
    return bone_frames(physique_of(build), posture.pose());
  }
  [[nodiscard]] Balls balls() const;
  void find_rates(BallRates& rates) const;
};

/// The place on a pill's axis that is nearest to a point.
struct PillFoot {
  /// From 0 to 1.
  float along;
  Eigen::Vector4f ball;

  PillFoot(const Eigen::Vector4f& from, const Eigen::Vector4f& to, const Eigen::Vector3f& point) {
    const Eigen::Vector4f step = to - from;
    along = std::clamp((point - from.head<3>()).dot(step.head<3>()) / step.head<3>().squaredNorm(),
                       0.0F, 1.0F);
    ball = from + along * step;
  }
};

}  // namespace telemesh
