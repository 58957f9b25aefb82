#include "telemesh/animation/clip.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace telemesh {
namespace {

Eigen::Vector3f between(const Eigen::Vector3f& from, const Eigen::Vector3f& to, float share) {
  return from + share * (to - from);
}

Eigen::Quaternionf between(const Eigen::Quaternionf& from, const Eigen::Quaternionf& to,
                           float share) {
  return from.slerp(share, to).normalized();
}

bool is_usable(const Eigen::Vector3f& value) { return value.allFinite(); }
bool is_usable(const Eigen::Quaternionf& value) { return is_rotation(value); }

template <typename Value>
Value value_at(const Keys<Value>& keys, double time_s, const Value& rest) {
  if (keys.values.empty()) return rest;
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(keys.times_s, time_s) -
                                             keys.times_s.begin());
  if (next == 0) return keys.values.front();
  const std::size_t last = next - 1;
  if (next == keys.values.size() || keys.interpolation == Interpolation::kStep) {
    return keys.values[last];
  }
  const double share = (time_s - keys.times_s[last]) / (keys.times_s[next] - keys.times_s[last]);
  return between(keys.values[last], keys.values[next], static_cast<float>(share));
}

/// Null if nothing is wrong.
template <typename Value>
const char* fault_of(const Keys<Value>& keys) {
  if (keys.times_s.size() != keys.values.size()) return "a different number of times and values";
  if (!std::ranges::all_of(keys.times_s, [](double time_s) { return std::isfinite(time_s); }) ||
      !std::ranges::is_sorted(keys.times_s)) {
    return "times that are not finite or not in order";
  }
  if (!std::ranges::all_of(keys.values, [](const Value& value) { return is_usable(value); })) {
    return "a value that is not finite, or a rotation that is not of unit length";
  }
  return nullptr;
}

template <typename Value>
Keys<Value> keys_through(std::span<const Pose> poses, double poses_per_second, std::size_t joint,
                         Value Transform::* property) {
  const bool is_constant = std::ranges::all_of(poses, [&](const Pose& pose) {
    return pose[joint].*property == poses.front()[joint].*property;
  });
  Keys<Value> keys;
  for (std::size_t i = is_constant ? poses.size() - 1 : 0; i < poses.size(); ++i) {
    keys.times_s.push_back(static_cast<double>(i) / poses_per_second);
    keys.values.push_back(poses[i][joint].*property);
  }
  return keys;
}

}  // namespace

double Clip::duration_s() const {
  double end_s = 0;
  for (const JointTrack& track : tracks) {
    for (const auto* times_s :
         {&track.translation.times_s, &track.rotation.times_s, &track.scale.times_s}) {
      if (!times_s->empty()) end_s = std::max(end_s, times_s->back());
    }
  }
  return end_s;
}

std::optional<Error> find_fault(const Clip& clip, const Skeleton& skeleton) {
  for (const JointTrack& track : clip.tracks) {
    if (track.joint >= skeleton.size()) {
      return Error{fmt::format("the clip '{}' moves joint {}, but the skeleton has only {}",
                               clip.name, track.joint, skeleton.size())};
    }
    for (const char* fault :
         {fault_of(track.translation), fault_of(track.rotation), fault_of(track.scale)}) {
      if (fault == nullptr) continue;
      return Error{fmt::format("the clip '{}' gives {} {}", clip.name,
                               skeleton.joints()[track.joint].name, fault)};
    }
  }
  return std::nullopt;
}

Pose sample_pose(const Clip& clip, const Skeleton& skeleton, double time_s) {
  Pose pose = skeleton.rest_pose();
  for (const JointTrack& track : clip.tracks) {
    Transform& joint = pose[track.joint];
    joint = {value_at(track.translation, time_s, joint.translation),
             value_at(track.rotation, time_s, joint.rotation),
             value_at(track.scale, time_s, joint.scale)};
  }
  return pose;
}

Clip clip_from_poses(std::string name, std::span<const Pose> poses, double poses_per_second) {
  Clip clip = {std::move(name), {}};
  if (poses.empty()) return clip;
  for (std::size_t j = 0; j < poses.front().size(); ++j) {
    clip.tracks.push_back({j, keys_through(poses, poses_per_second, j, &Transform::translation),
                           keys_through(poses, poses_per_second, j, &Transform::rotation),
                           keys_through(poses, poses_per_second, j, &Transform::scale)});
  }
  return clip;
}

}  // namespace telemesh
