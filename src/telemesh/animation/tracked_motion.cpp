#include "telemesh/animation/tracked_motion.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "telemesh/animation/body_from_points.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

/// The middle of the head, on the way from the top of the neck to the crown.
constexpr float kMiddleOfHead = 0.407F;

double seconds_between(const TrackedFrame& from, const TrackedFrame& to) {
  return static_cast<double>(to.timestamp_us - from.timestamp_us) / 1e6;
}

bool has_trunk(const TrackedBody& body) {
  using enum BodyPoint;
  return std::ranges::all_of(std::array{kLeftShoulder, kRightShoulder, kLeftHip, kRightHip},
                             [&](BodyPoint point) { return body.confidence[index_of(point)] > 0; });
}

Physique median_physique(std::span<TrackedBody* const> bodies) {
  std::vector<Physique> seen;
  for (const TrackedBody* body : bodies)
    seen.push_back(physique_from_points(body->points, body->confidence));
  Physique physique;
  std::vector<float> values(seen.size());
  for (const auto measure : Physique::measures()) {
    std::ranges::transform(seen, values.begin(), measure);
    physique.*measure = median(values);
  }
  return physique;
}

}  // namespace

const TrackedBody* TrackedFrame::find(int person) const {
  const auto body = std::ranges::find(bodies, person, &TrackedBody::person);
  return body == bodies.end() ? nullptr : &*body;
}

std::vector<int> people_of(std::span<const TrackedFrame> frames) {
  std::set<int> people;
  for (const TrackedFrame& frame : frames) {
    for (const TrackedBody& body : frame.bodies) people.insert(body.person);
  }
  return {people.begin(), people.end()};
}

double usual_frame_time_s(std::span<const TrackedFrame> frames) {
  constexpr double kShortestS = 1e-4;
  std::vector<double> steps_s;
  for (std::size_t i = 1; i < frames.size(); ++i) {
    const double step_s = seconds_between(frames[i - 1], frames[i]);
    if (step_s >= kShortestS) steps_s.push_back(step_s);
  }
  if (steps_s.empty()) return 1.0 / 30;
  // Counting the steps in each gap keeps rounded or jittering timestamps from adding up to a drift.
  const double usual_s = median(steps_s);
  double count = 0;
  for (const double step_s : steps_s) count += std::max(std::round(step_s / usual_s), 1.0);
  return seconds_between(frames.front(), frames.back()) / count;
}

Motion body_motion(std::span<const TrackedFrame> frames, int person) {
  Clip seen = {"", std::vector<JointTrack>(kBoneCount)};
  Physique physique;
  for (const TrackedFrame& frame : frames) {
    const TrackedBody* body = frame.find(person);
    if (body == nullptr) continue;
    physique = body->physique;
    const auto add = [&](auto& keys, const auto& value) {
      keys.times_s.push_back(seconds_between(frames.front(), frame));
      keys.values.push_back(value);
    };
    add(seen.tracks[0].translation, body->pose.position);
    for (std::size_t b = 0; b < kBoneCount; ++b) {
      seen.tracks[b].joint = b;
      add(seen.tracks[b].rotation, body->pose.rotations[b].normalized());
    }
  }
  Motion motion = {body_skeleton(physique), std::move(seen), 1, usual_frame_time_s(frames)};
  motion.frame_count += static_cast<std::size_t>(
      std::llround(seconds_between(frames.front(), frames.back()) / motion.frame_time_s));
  std::vector<Pose> poses;
  for (std::size_t frame = 0; frame < motion.frame_count; ++frame)
    poses.push_back(motion.pose(frame));
  motion.clip = clip_from_poses("", poses, 1 / motion.frame_time_s);
  return motion;
}

void pose_from_points(std::span<TrackedFrame> frames) {
  for (TrackedFrame& frame : frames)
    std::erase_if(frame.bodies, [](const TrackedBody& body) { return !has_trunk(body); });
  for (const int person : people_of(frames)) {
    std::vector<TrackedBody*> own;
    for (TrackedFrame& frame : frames) {
      for (TrackedBody& body : frame.bodies) {
        if (body.person == person) own.push_back(&body);
      }
    }
    const Physique physique = median_physique(own);
    const BodyPose* previous = nullptr;
    for (TrackedBody* body : own) {
      body->physique = physique;
      body->pose = pose_from_points(body->points, body->confidence, previous);
      previous = &body->pose;
    }
  }
}

TablePointFinder::TablePointFinder(const Motion& motion, const Humanoid& body,
                                   const MotionSpace& space)
    : motion_(&motion), world_from_motion_(space.world_from_motion()) {
  using enum BodyPoint;
  const Skeleton& skeleton = motion.skeleton;
  const std::vector<Eigen::Affine3f> joints = forward_kinematics(skeleton, motion.pose(0));
  const auto toward_tip = [&](std::size_t joint, float share) {
    Between place = {joint, joint, share};
    const auto distance = [&](std::size_t j) {
      return (joints[j].translation() - joints[joint].translation()).norm();
    };
    for (std::size_t j = joint + 1; j < joints.size(); ++j) {
      if (skeleton.is_under(j, joint) && distance(j) > distance(place.to)) place.to = j;
    }
    return place;
  };
  const auto put = [&](BodyPoint point, std::size_t joint) {
    places_[index_of(point)] = Between{joint, joint, 0};
  };
  const Eigen::Vector3f waist =
      (center_between(body.arms, joints) + center_between(body.legs, joints)) / 2;
  std::vector<std::size_t> spine = skeleton.chain(body.hips, body.chest);
  spine.push_back(body.hips);
  put(kSpine, std::ranges::min(spine, {}, [&](std::size_t joint) {
        return (joints[joint].translation() - waist).norm();
      }));
  places_[index_of(kHead)] = toward_tip(body.head, kMiddleOfHead);
  places_[index_of(kShoulderCenter)] = Between{body.arms[0].upper, body.arms[1].upper, 0.5F};
  places_[index_of(kHipCenter)] = Between{body.legs[0].upper, body.legs[1].upper, 0.5F};
  for (std::size_t side = 0; side < 2; ++side) {
    put(on_side(kLeftShoulder, side), body.arms[side].upper);
    put(on_side(kLeftElbow, side), body.arms[side].lower);
    put(on_side(kLeftWrist, side), body.arms[side].end);
    put(on_side(kLeftHip, side), body.legs[side].upper);
    put(on_side(kLeftKnee, side), body.legs[side].lower);
    put(on_side(kLeftAnkle, side), body.legs[side].end);
    if (const std::optional<std::size_t> toes = body.toes[side])
      put(on_side(kLeftFoot, side), *toes);
    if (const Between hand = toward_tip(body.arms[side].end, 0.5F); hand.to != hand.from)
      places_[index_of(on_side(kLeftHand, side))] = hand;
  }
}

TrackedBody TablePointFinder::at(std::size_t frame) const {
  const auto joints = forward_kinematics(motion_->skeleton, motion_->pose(frame));
  TrackedBody body;
  body.points.fill(Eigen::Vector3f::Zero());
  for (std::size_t p = 0; p < kTableJointCount; ++p) {
    const std::optional<Between>& place = places_[p];
    if (!place) continue;
    body.points[p] = world_from_motion_ * ((1 - place->share) * joints[place->from].translation() +
                                           place->share * joints[place->to].translation());
    body.confidence[p] = 1;
  }
  return body;
}

}  // namespace telemesh
