#include "telemesh/animation/planted_feet.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "telemesh/animation/shortest_turn.h"
#include "telemesh/animation/two_bone_ik.h"
#include "telemesh/core/smoothstep.h"

namespace telemesh {
namespace {

// Lengths are in legs.
constexpr float kPlantedSpeedPerS = 0.3F;
constexpr float kMostAboveOtherFoot = 0.1F;
/// A foot that has crept further than this is meant to move.
constexpr float kMostHeldBack = 0.12F;
constexpr double kShortestStanceS = 0.1;
constexpr double kSpeedWindowS = 0.1;
constexpr double kReleaseS = 0.25;
constexpr double kBodySmoothingS = 0.2;

using Path = std::vector<Eigen::Vector3f>;

struct FootPaths {
  Path ankle;
  Path ball;

  /// Over the floor, since the frame before.
  [[nodiscard]] Eigen::Vector3f slip(Footing footing, std::size_t frame) const {
    const Path& path = footing == Footing::kBall ? ball : ankle;
    return (path[frame] - path[frame - 1]).cwiseProduct(Eigen::Vector3f(1, 0, 1));
  }
};

template <typename PoseOfFrame>
std::array<FootPaths, 2> trace_feet(const Skeleton& skeleton, const Humanoid& body,
                                    std::size_t frame_count, PoseOfFrame pose_of) {
  std::array<FootPaths, 2> feet;
  for (std::size_t frame = 0; frame < frame_count; ++frame) {
    const std::vector<Eigen::Affine3f> joints = forward_kinematics(skeleton, pose_of(frame));
    for (std::size_t side = 0; side < 2; ++side) {
      const std::size_t ankle = body.legs[side].end;
      feet[side].ankle.emplace_back(joints[ankle].translation());
      feet[side].ball.emplace_back(joints[body.toes[side].value_or(ankle)].translation());
    }
  }
  return feet;
}

std::size_t frames_in(double duration_s, double frame_time_s) {
  return static_cast<std::size_t>(std::max(std::round(duration_s / frame_time_s), 1.0));
}

/// The half-open runs of frames in which the foot is planted.
std::vector<std::pair<std::size_t, std::size_t>> stances_of(std::span<const Footing> footings) {
  std::vector<std::pair<std::size_t, std::size_t>> stances;
  for (std::size_t frame = 0; frame < footings.size(); ++frame) {
    if (footings[frame] == Footing::kNone) continue;
    if (stances.empty() || stances.back().second != frame) stances.emplace_back(frame, frame);
    ++stances.back().second;
  }
  return stances;
}

/// How far to shift a foot in each frame: as little as holds it through each stance, and fading
/// away in the air.
Path holding_shifts(const FootPaths& foot, std::span<const Footing> footings, float leg,
                    std::size_t release_frames) {
  Path shifts(footings.size(), Eigen::Vector3f::Zero());
  const auto stances = stances_of(footings);
  for (const auto& [begin, end] : stances) {
    Eigen::AlignedBox3f range(shifts[begin]);
    for (std::size_t frame = begin + 1; frame < end; ++frame) {
      Eigen::Vector3f& shift = shifts[frame] =
          shifts[frame - 1] - foot.slip(footings[frame], frame);
      if (shift.norm() > kMostHeldBack * leg) shift *= kMostHeldBack * leg / shift.norm();
      range.extend(shift);
    }
    for (std::size_t frame = begin; frame < end; ++frame) shifts[frame] -= range.center();
  }
  const auto fading = [&](std::size_t distance, std::size_t gap) {
    const float share = std::min(
        static_cast<float>(distance) / static_cast<float>(std::min(gap, release_frames)), 1.0F);
    return 1 - smoothstep(share);
  };
  for (std::size_t s = 0; s <= stances.size(); ++s) {
    const bool has_before = s > 0;
    const bool has_after = s < stances.size();
    const std::size_t begin = has_before ? stances[s - 1].second : 0;
    const std::size_t end = has_after ? stances[s].first : shifts.size();
    const std::size_t gap = has_before && has_after ? end - begin + 1 : release_frames;
    for (std::size_t frame = begin; frame < end; ++frame) {
      if (has_before) shifts[frame] += fading(frame + 1 - begin, gap) * shifts[begin - 1];
      if (has_after) shifts[frame] += fading(end - frame, gap) * shifts[end];
    }
  }
  return shifts;
}

/// What the two feet's shifts share, smoothed so that their jitter does not shake the body.
Path shared_shifts(const std::array<Path, 2>& feet, std::size_t reach) {
  Path shifts(feet[0].size(), Eigen::Vector3f::Zero());
  for (std::size_t frame = 0; frame < shifts.size(); ++frame) {
    const std::size_t begin = frame - std::min(frame, reach);
    const std::size_t end = std::min(frame + reach + 1, shifts.size());
    for (std::size_t near = begin; near < end; ++near)
      shifts[frame] += (feet[0][near] + feet[1][near]) / static_cast<float>(2 * (end - begin));
  }
  return shifts;
}

/// Turns a joint in the world, about its own place.
void turn_in_world(const Skeleton& skeleton, std::size_t joint, const Eigen::Quaternionf& turn,
                   Pose& pose) {
  Eigen::Matrix3f parent = Eigen::Matrix3f::Identity();
  for (auto above = skeleton.joints()[joint].parent; above;
       above = skeleton.joints()[*above].parent)
    parent = pose[*above].affine().linear() * parent;
  const Eigen::Quaternionf local(
      Eigen::Matrix3f(parent.inverse() * turn.toRotationMatrix() * parent));
  pose[joint].rotation = (local * pose[joint].rotation).normalized();
}

/// Moves the ankle by `shift`, or as nearly as the limit lets it. The foot does not turn.
void shift_ankle(const Skeleton& skeleton, const Limb& leg, std::span<const Eigen::Affine3f> joints,
                 const Eigen::Vector3f& shift, float most_turn_rad, Pose& pose) {
  const Eigen::Vector3f thigh = joints[leg.lower].translation() - joints[leg.upper].translation();
  const Eigen::Vector3f shin = joints[leg.end].translation() - joints[leg.lower].translation();
  const Eigen::Vector3f reach = thigh + shin;
  const Eigen::Quaternionf none = Eigen::Quaternionf::Identity();
  Eigen::Quaternionf swing = shortest_turn(reach, reach + shift);
  if (const float angle_rad = swing.angularDistance(none); angle_rad > most_turn_rad)
    swing = none.slerp(most_turn_rad / angle_rad, swing);

  // Near a straight knee a little reach costs many degrees, so the swing is served first.
  std::array<Eigen::Quaternionf, 2> turns = {swing, swing};
  const Eigen::Vector3f along = swing * reach.normalized();
  const bool has_knee = thigh.normalized().cross(shin.normalized()).norm() > 1e-3F;
  const float stretch = (reach + shift).norm() - reach.norm();
  float share = 0;
  for (int halving = 1; halving <= 8 && has_knee; ++halving) {
    const float tried = share + std::ldexp(1.0F, -halving);
    const LimbDirections bent = solve_two_bone_ik((reach.norm() + tried * stretch) * along,
                                                  thigh.norm(), shin.norm(), swing * thigh);
    const std::array wanted = {shortest_turn(thigh, bent.upper), shortest_turn(shin, bent.lower)};
    if (std::max(wanted[0].angularDistance(none), wanted[1].angularDistance(none)) > most_turn_rad)
      continue;
    share = tried;
    turns = wanted;
  }
  turn_in_world(skeleton, leg.upper, turns[0], pose);
  turn_in_world(skeleton, leg.lower, turns[1] * turns[0].inverse(), pose);
  turn_in_world(skeleton, leg.end, turns[1].inverse(), pose);
}

}  // namespace

Footings find_footings(const Motion& motion, const Humanoid& body, const Eigen::Vector3f& up) {
  const std::size_t count = motion.frame_count;
  const auto feet = trace_feet(motion.skeleton, body, count,
                               [&](std::size_t frame) { return motion.pose(frame); });
  const float leg = leg_length(body, forward_kinematics(motion.skeleton, motion.pose(0)));
  const std::size_t reach = frames_in(kSpeedWindowS / 2, motion.frame_time_s);
  const auto speed = [&](const Path& path, std::size_t frame) {
    const std::size_t first = frame - std::min(frame, reach);
    const std::size_t last = std::min(frame + reach, count - 1);
    return (path[last] - path[first]).norm() / leg /
           static_cast<float>(static_cast<double>(last - first) * motion.frame_time_s);
  };
  const auto height = [&](const FootPaths& foot, std::size_t frame) {
    return std::min(foot.ankle[frame].dot(up), foot.ball[frame].dot(up)) / leg;
  };
  Footings footings;
  for (std::size_t side = 0; side < 2; ++side) {
    std::vector<Footing>& own = footings[side];
    own.assign(count, Footing::kNone);
    for (std::size_t frame = 0; frame < count && count > 1; ++frame) {
      if (height(feet[side], frame) > height(feet[1 - side], frame) + kMostAboveOtherFoot) continue;
      const float heel = speed(feet[side].ankle, frame);
      const float ball = speed(feet[side].ball, frame);
      if (std::min(heel, ball) < kPlantedSpeedPerS)
        own[frame] = heel < ball ? Footing::kHeel : Footing::kBall;
    }
    for (const auto& [begin, end] : stances_of(own)) {
      if (end - begin < frames_in(kShortestStanceS, motion.frame_time_s))
        std::ranges::fill(std::span(own).subspan(begin, end - begin), Footing::kNone);
    }
  }
  return footings;
}

float sliding_speed(const Skeleton& skeleton, const Humanoid& body, std::span<const Pose> poses,
                    const Footings& footings, double frame_time_s) {
  const auto feet =
      trace_feet(skeleton, body, poses.size(), [&](std::size_t frame) { return poses[frame]; });
  double distance = 0;
  double duration_s = 0;
  for (std::size_t side = 0; side < 2; ++side) {
    for (const auto& [begin, end] : stances_of(footings[side])) {
      for (std::size_t frame = begin + 1; frame < end; ++frame) {
        distance += feet[side].slip(footings[side][frame], frame).norm();
        duration_s += frame_time_s;
      }
    }
  }
  return duration_s > 0 ? static_cast<float>(distance / duration_s) : 0;
}

void plant_feet(const PoseRetargeter& retargeter, const Skeleton& skeleton, const Humanoid& body,
                const Footings& footings, double frame_time_s, float most_turn_deg,
                std::span<Pose> poses) {
  const auto feet =
      trace_feet(skeleton, body, poses.size(), [&](std::size_t frame) { return poses[frame]; });
  const float leg = leg_length(body, forward_kinematics(skeleton, skeleton.rest_pose()));
  const std::size_t release_frames = frames_in(kReleaseS, frame_time_s);
  const std::array shifts = {holding_shifts(feet[0], footings[0], leg, release_frames),
                             holding_shifts(feet[1], footings[1], leg, release_frames)};
  const Path shared = shared_shifts(shifts, frames_in(kBodySmoothingS / 2, frame_time_s));
  for (std::size_t frame = 0; frame < poses.size(); ++frame) {
    Pose& pose = poses[frame];
    retargeter.move(pose, shared[frame]);
    const std::vector<Eigen::Affine3f> joints = forward_kinematics(skeleton, pose);
    for (std::size_t side = 0; side < 2; ++side) {
      shift_ankle(skeleton, body.legs[side], joints, shifts[side][frame] - shared[frame],
                  most_turn_deg * std::numbers::pi_v<float> / 180, pose);
    }
  }
}

}  // namespace telemesh
