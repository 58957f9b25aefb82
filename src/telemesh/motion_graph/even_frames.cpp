#include "telemesh/motion_graph/even_frames.h"

#include "telemesh/core/statistics.h"

namespace telemesh {

namespace {

std::int64_t longest_pause_us(std::span<const TrackedFrame> frames) {
  std::vector<std::int64_t> steps_us = {0};
  for (std::size_t i = 1; i < frames.size(); ++i)
    steps_us.push_back(frames[i].timestamp_us - frames[i - 1].timestamp_us);
  return std::max<std::int64_t>(250'000, 3 * median(steps_us));
}

void fill_joint(std::span<const TrackedFrame> frames, std::span<const Instant> instants,
                std::size_t joint, std::int64_t pause_us, std::span<PointFrame> points) {
  std::vector<const TrackedFrame*> seen;
  for (const TrackedFrame& frame : frames) {
    const TrackedBody& body = frame.bodies[0];
    if (body.confidence[joint] > 0 && body.points[joint].allFinite()) seen.push_back(&frame);
  }
  if (seen.empty()) return;
  std::size_t after = 0;
  for (std::size_t i = 0; i < instants.size(); ++i) {
    const std::int64_t time_us = instants[i].time_us;
    while (after + 1 < seen.size() && seen[after]->timestamp_us < time_us) ++after;
    const TrackedFrame& late = *seen[after];
    const TrackedFrame& early = *seen[std::max<std::size_t>(after, 1) - 1];
    const std::int64_t span_us = late.timestamp_us - early.timestamp_us;
    const TrackedFrame* nearest = &frames[instants[i].nearest];
    if (early.timestamp_us < time_us && time_us <= late.timestamp_us && span_us <= pause_us) {
      const float share =
          static_cast<float>(time_us - early.timestamp_us) / static_cast<float>(span_us);
      points[i].points[joint] =
          (1 - share) * early.bodies[0].points[joint] + share * late.bodies[0].points[joint];
    } else if (nearest == &early || nearest == &late) {
      points[i].points[joint] = nearest->bodies[0].points[joint];
    } else {
      continue;
    }
    points[i].present.set(joint);
  }
}

}  // namespace

std::vector<Instant> even_instants(std::span<const TrackedFrame> frames, double frame_time_s) {
  const std::int64_t pause_us = longest_pause_us(frames);
  const auto time_of = [&](std::size_t i) { return frames[i].timestamp_us; };
  std::vector<Instant> instants;
  int run = 0;
  for (std::size_t first = 0, last = 0; first < frames.size(); first = ++last, ++run) {
    while (last + 1 < frames.size() && time_of(last + 1) - time_of(last) <= pause_us) ++last;
    const double steps = static_cast<double>(time_of(last) - time_of(first)) / 1e6 / frame_time_s;
    std::size_t nearest = first;
    // Rounded timestamps may put the last frame a little early.
    for (int k = 0; k <= static_cast<int>(steps + 0.25); ++k) {
      const std::int64_t time_us = time_of(first) + std::llround(1e6 * k * frame_time_s);
      while (nearest < last && time_of(nearest + 1) - time_us < time_us - time_of(nearest))
        ++nearest;
      instants.push_back({time_us, nearest, run});
    }
  }
  return instants;
}

std::vector<PointFrame> points_at(std::span<const TrackedFrame> frames,
                                  std::span<const Instant> instants) {
  std::vector<PointFrame> points(instants.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i].number = frames[instants[i].nearest].number;
    points[i].run = instants[i].run;
    points[i].points.fill(Eigen::Vector3f::Zero());
  }
  const std::int64_t pause_us = longest_pause_us(frames);
  for (std::size_t joint = 0; joint < kTableJointCount; ++joint)
    fill_joint(frames, instants, joint, pause_us, points);
  return points;
}

double bridge_joints(std::span<TrackedFrame> frames) {
  std::vector<PointFrame> seen;
  for (const TrackedFrame& frame : frames) {
    PointFrame& points = seen.emplace_back(PointFrame{.points = frame.bodies[0].points});
    for (std::size_t j = 0; j < kTableJointCount; ++j)
      points.present[j] = frame.bodies[0].confidence[j] > 0;
  }
  const auto apart_s = [&](std::size_t from, std::size_t to) {
    return static_cast<double>(frames[to].timestamp_us - frames[from].timestamp_us) / 1e6;
  };
  // Swinging limbs would turn the alignment.
  std::vector<PointFrame> trunks = seen;
  JointSet trunk;
  for (const BodyPoint point : {BodyPoint::kLeftShoulder, BodyPoint::kRightShoulder,
                                BodyPoint::kLeftHip, BodyPoint::kRightHip})
    trunk.set(index_of(point));
  for (PointFrame& frame : trunks) frame.present &= trunk;
  double longest_s = 0;
  for (std::size_t joint = 0; joint < kTableJointCount; ++joint) {
    std::vector<std::size_t> sightings;
    for (std::size_t i = 0; i < seen.size(); ++i) {
      if (seen[i].present[joint]) sightings.push_back(i);
    }
    for (std::size_t i = 0; i < seen.size() && !sightings.empty(); ++i) {
      if (seen[i].present[joint] || trunks[i].present.count() < 3) continue;
      const auto after = std::ranges::lower_bound(sightings, i);
      const std::size_t early = after == sightings.begin() ? *after : after[-1];
      const std::size_t late = after == sightings.end() ? early : *after;
      const auto carried = [&](std::size_t from) -> Eigen::Vector3f {
        return align_frames({&trunks[from], 1}, {&trunks[i], 1}).isometry() *
               seen[from].points[joint];
      };
      const auto share =
          static_cast<float>(early == late ? 0 : apart_s(early, i) / apart_s(early, late));
      frames[i].bodies[0].points[joint] = (1 - share) * carried(early) + share * carried(late);
      frames[i].bodies[0].confidence[joint] = kBridgedConfidence;
      longest_s = std::max(longest_s, apart_s(std::min(early, i), std::max(late, i)));
    }
  }
  return longest_s;
}

JointSet usual_joints(std::span<const PointFrame> frames) {
  JointSet usual;
  for (std::size_t joint = 0; joint < kTableJointCount; ++joint) {
    const auto count = std::ranges::count_if(
        frames, [&](const PointFrame& frame) { return frame.present[joint]; });
    usual[joint] = count > 0 && 2 * count >= std::ssize(frames);
  }
  return usual;
}

float standing_height_m(std::span<const PointFrame> frames, JointSet joints) {
  std::vector<float> lowest;
  for (const PointFrame& frame : frames) {
    float least = std::numeric_limits<float>::infinity();
    for (std::size_t joint = 0; joint < kTableJointCount; ++joint) {
      if (joints[joint] && frame.present[joint]) least = std::min(least, frame.points[joint].y());
    }
    if (std::isfinite(least)) lowest.push_back(least);
  }
  // A runner is in the air for much of the time.
  return lowest.empty() ? 0 : quantile(std::move(lowest), 0.2);
}

}  // namespace telemesh
