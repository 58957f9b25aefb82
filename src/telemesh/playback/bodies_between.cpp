#include "telemesh/playback/bodies_between.h"

#include <algorithm>

#include "telemesh/codec/skeleton_codec.h"

namespace telemesh {
namespace {

void move_toward(const TrackedBody& next, float share, TrackedBody& body) {
  constexpr float kLongestStrideM = 0.5F;
  const Eigen::Vector3f stride = next.pose.position - body.pose.position;
  if (stride.norm() > kLongestStrideM) return;
  body.pose.position += share * stride;
  for (std::size_t b = 0; b < kBoneCount; ++b) {
    body.pose.rotations[b] =
        body.pose.rotations[b].slerp(share, next.pose.rotations[b]).normalized();
  }
  body.points = table_points(body.physique, bone_frames(body.physique, body.pose));
}

}  // namespace

Result<std::vector<TrackedBody>> bodies_between(std::span<const Message> messages,
                                                std::int64_t time_us) {
  constexpr std::int64_t kLongestGapUs = 500'000;
  SkeletonDecoder decoder;
  std::vector<TrackedBody> bodies;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    Result<std::vector<TrackedBody>> next = decoder.decode(messages[i]);
    if (!next) return next;
    if (i == 0 || messages[i].header.timestamp_us <= time_us) {
      bodies = *std::move(next);
      continue;
    }
    const std::int64_t from_us = messages[i - 1].header.timestamp_us;
    const std::int64_t gap_us = messages[i].header.timestamp_us - from_us;
    if (time_us <= from_us || gap_us > kLongestGapUs) break;
    for (TrackedBody& body : bodies) {
      const auto same = std::ranges::find(*next, body.person, &TrackedBody::person);
      if (same == next->end()) continue;
      move_toward(*same, static_cast<float>(time_us - from_us) / static_cast<float>(gap_us), body);
    }
    break;
  }
  return bodies;
}

}  // namespace telemesh
