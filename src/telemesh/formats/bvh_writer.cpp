#include "telemesh/formats/bvh_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "telemesh/formats/euler_curves.h"

namespace telemesh {
namespace {

/// A joint as BVH can hold it: with no rotation at rest, and no scale.
struct BvhJoint {
  /// Absent for a root.
  std::optional<std::size_t> parent;
  std::vector<std::size_t> children;
  Eigen::Vector3d offset = Eigen::Vector3d::Zero();
  std::vector<Eigen::Vector3d> positions;
  std::vector<Eigen::Quaterniond> rotations;
  bool moves = false;
  EulerCurves curves;
};

struct WorldJoint {
  Eigen::Affine3d place = Eigen::Affine3d::Identity();
  Eigen::Quaterniond rotation = Eigen::Quaterniond::Identity();
};

/// In doubles, so that a joint far from the origin still shows whether it keeps its offset.
std::vector<WorldJoint> world_joints(const Skeleton& skeleton, const Pose& pose, double scale) {
  std::vector<WorldJoint> joints;
  for (std::size_t j = 0; j < pose.size(); ++j) {
    const std::optional<std::size_t> parent = skeleton.joints()[j].parent;
    WorldJoint joint =
        parent ? joints[*parent] : WorldJoint{Eigen::Affine3d(Eigen::Scaling(scale))};
    const Eigen::Quaterniond rotation = pose[j].rotation.cast<double>().normalized();
    joint.place.translate(pose[j].translation.cast<double>())
        .rotate(rotation)
        .scale(pose[j].scale.cast<double>().eval());
    joint.rotation *= rotation;
    joints.push_back(joint);
  }
  return joints;
}

/// Five decimals, without the zeros at their end.
std::string bvh_number(double value) {
  std::string text = fmt::format("{:.5f}", value);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::string bvh_numbers(const Eigen::Vector3d& values) {
  return fmt::format("{} {} {}", bvh_number(values[0]), bvh_number(values[1]),
                     bvh_number(values[2]));
}

class BvhText {
 public:
  BvhText(const Motion& motion, const BvhOptions& options)
      : motion_(&motion), joints_(motion.skeleton.size()) {
    const Skeleton& skeleton = motion.skeleton;
    const std::vector<WorldJoint> rest =
        world_joints(skeleton, skeleton.rest_pose(), options.scale);
    double longest = 0;
    for (std::size_t j = 0; j < joints_.size(); ++j) {
      const auto parent = options.root == j ? std::nullopt : skeleton.joints()[j].parent;
      if (!parent) {
        if (options.root.value_or(j) == j) roots_.push_back(j);
        continue;
      }
      joints_[j].parent = parent;
      joints_[j].offset = rest[j].place.translation() - rest[*parent].place.translation();
      joints_[*parent].children.push_back(j);
      longest = std::max(longest, joints_[j].offset.norm());
    }
    for (std::size_t frame = 0; frame < motion.frame_count; ++frame) {
      std::vector<WorldJoint> now = world_joints(skeleton, motion.pose(frame), options.scale);
      for (std::size_t j = 0; j < joints_.size(); ++j) {
        BvhJoint& joint = joints_[j];
        now[j].rotation *= rest[j].rotation.conjugate();
        const WorldJoint above = joint.parent ? now[*joint.parent] : WorldJoint();
        const Eigen::Vector3d position =
            above.rotation.conjugate() * (now[j].place.translation() - above.place.translation());
        joint.positions.push_back(position);
        joint.rotations.push_back(above.rotation.conjugate() * now[j].rotation);
        if (!joint.parent || (position - joint.offset).norm() > 2e-5 * longest) joint.moves = true;
      }
    }
  }

  std::string write() && {
    text_ = "HIERARCHY\n";
    // Each joint is met twice: to open it, and to close it.
    std::vector<std::pair<std::size_t, bool>> waiting;
    const auto wait_for = [&](std::span<const std::size_t> joints) {
      for (std::size_t i = joints.size(); i-- > 0;) waiting.emplace_back(joints[i], true);
    };
    wait_for(roots_);
    while (!waiting.empty()) {
      const auto [joint, opens] = waiting.back();
      waiting.pop_back();
      if (!opens) {
        close();
        continue;
      }
      open_joint(joint);
      waiting.emplace_back(joint, false);
      wait_for(joints_[joint].children);
    }
    text_ += fmt::format("MOTION\nFrames: {}\nFrame Time: {:.8f}\n", motion_->frame_count,
                         motion_->frame_time_s);
    for (std::size_t frame = 0; frame < motion_->frame_count; ++frame) {
      for (const std::size_t j : with_channels_) {
        if (joints_[j].moves) text_ += bvh_numbers(joints_[j].positions[frame]) + ' ';
        text_ += bvh_numbers(joints_[j].curves.angles_deg[frame]) + ' ';
      }
      text_.back() = '\n';
    }
    return std::move(text_);
  }

 private:
  void line(std::string_view words) { text_ += fmt::format("{:\t>{}}{}\n", "", depth_, words); }

  void open(std::string_view title, const Eigen::Vector3d& offset) {
    line(title);
    line("{");
    ++depth_;
    line("OFFSET " + bvh_numbers(offset));
  }

  void close() {
    --depth_;
    line("}");
  }

  void open_joint(std::size_t index) {
    BvhJoint& joint = joints_[index];
    std::string name = motion_->skeleton.joints()[index].name;
    if (joint.children.empty() && !joint.moves && name.ends_with("_End")) {
      open("End Site", joint.offset);
      return;
    }
    // Most readers end a name at a space.
    std::ranges::replace_if(
        name, [](unsigned char c) { return c <= ' ' || c == '{' || c == '}'; }, '_');
    open((joint.parent ? "JOINT " : "ROOT ") + (name.empty() ? "joint" : name), joint.offset);
    joint.curves = euler_curves(joint.rotations);
    std::string channels = joint.moves ? "CHANNELS 6 Xposition Yposition Zposition" : "CHANNELS 3";
    for (const int axis : joint.curves.axes) channels += fmt::format(" {}rotation", "XYZ"[axis]);
    line(channels);
    with_channels_.push_back(index);
    if (joint.children.empty()) {
      open("End Site", Eigen::Vector3d::Zero());
      close();
    }
  }

  const Motion* motion_;
  std::vector<BvhJoint> joints_;
  std::vector<std::size_t> roots_;
  std::vector<std::size_t> with_channels_;
  std::string text_;
  std::size_t depth_ = 0;
};

}  // namespace

std::string encode_bvh(const Motion& motion, const BvhOptions& options) {
  return BvhText(motion, options).write();
}

}  // namespace telemesh
