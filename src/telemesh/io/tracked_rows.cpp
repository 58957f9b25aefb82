#include "telemesh/io/tracked_rows.h"

#include <algorithm>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"

namespace telemesh {
namespace {

constexpr std::int64_t kShortestStepUs = 100;

std::string without_marks(std::string_view name) {
  std::string plain = to_lower(name.substr(name.find_last_of(':') + 1));
  std::erase_if(plain, [](char c) { return c == '_' || c == ' ' || c == '.' || c == '-'; });
  return plain;
}

std::map<std::string, std::size_t> table_joints_by_name() {
  std::map<std::string, std::size_t> joints;
  for (std::size_t p = 0; p < kTableJointCount; ++p) {
    const std::string name(kTableJointNames[p]);
    joints[without_marks(name)] = p;
    if (p < index_of(BodyPoint::kLeftShoulder)) continue;
    const std::string side = name.substr(0, name.find('_'));
    std::vector<std::string> parts = {name.substr(side.size() + 1)};
    if (parts[0] == "foot") parts.emplace_back("bigtoe");
    for (const std::string& part : parts) {
      for (const std::string& mark : {side, side.substr(0, 1)})
        joints[mark + part] = joints[part + mark] = p;
    }
  }
  return joints;
}

void add_center(BodyPoint center, BodyPoint left, TrackedBody& body) {
  const std::size_t a = index_of(left);
  const std::size_t b = index_of(opposite_of(left));
  if (body.confidence[index_of(center)] > 0) return;
  body.points[index_of(center)] = (body.points[a] + body.points[b]) / 2;
  body.confidence[index_of(center)] = std::min(body.confidence[a], body.confidence[b]);
}

}  // namespace

std::vector<SkeletonRow> rows_of_frames(std::span<const TrackedFrame> frames) {
  std::vector<SkeletonRow> rows;
  for (const TrackedFrame& frame : frames) {
    for (const TrackedBody& body : frame.bodies) {
      for (std::size_t p = 0; p < kTableJointCount; ++p) {
        if (body.confidence[p] <= 0) continue;
        rows.push_back({frame.number, std::string(kTableJointNames[p]), body.points[p], body.person,
                        frame.timestamp_us, body.confidence[p]});
      }
    }
  }
  return rows;
}

std::vector<TrackedFrame> frames_of_rows(std::span<const SkeletonRow> rows,
                                         std::string_view source_name,
                                         std::set<std::string>& unknown) {
  const std::map<std::string, std::size_t> joints = table_joints_by_name();
  std::map<int, TrackedFrame> by_number;
  for (const SkeletonRow& row : rows) {
    const auto joint = joints.find(without_marks(row.joint));
    if (joint == joints.end()) unknown.insert(row.joint);
    if (joint == joints.end() || row.confidence <= 0) continue;
    std::vector<TrackedBody>& bodies =
        by_number.try_emplace(row.frame, TrackedFrame{row.frame, row.timestamp_us, {}})
            .first->second.bodies;
    auto body = std::ranges::lower_bound(bodies, row.person, {}, &TrackedBody::person);
    if (body == bodies.end() || body->person != row.person) {
      body = bodies.emplace(body);
      body->person = row.person;
      body->points.fill(Eigen::Vector3f::Zero());
    }
    body->points[joint->second] = row.position;
    body->confidence[joint->second] = row.confidence;
  }
  std::vector<TrackedFrame> frames;
  for (auto& [number, frame] : by_number) {
    if (!frames.empty() && frame.timestamp_us < frames.back().timestamp_us + kShortestStepUs) {
      throw InputError(
          "{}: frame {} must be at least {} microseconds after frame {}. Correct its time, or the "
          "times' unit.",
          source_name, number, kShortestStepUs, frames.back().number);
    }
    for (TrackedBody& body : frame.bodies) {
      add_center(BodyPoint::kShoulderCenter, BodyPoint::kLeftShoulder, body);
      add_center(BodyPoint::kHipCenter, BodyPoint::kLeftHip, body);
    }
    frames.push_back(std::move(frame));
  }
  return frames;
}

}  // namespace telemesh
