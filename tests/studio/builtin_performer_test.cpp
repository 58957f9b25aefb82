#include "telemesh/studio/builtin_performer.h"

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "telemesh/geometry/topology.h"

namespace telemesh {
namespace {

std::map<std::string, Eigen::Vector3f> joints_by_name(const Performer& performer, double time_s) {
  std::map<std::string, Eigen::Vector3f> joints;
  for (const auto& [name, position] : performer.joints_at(time_s)) joints[name] = position;
  return joints;
}

float distance_to_bone(const Eigen::Vector3f& point, const Eigen::Vector3f& from,
                       const Eigen::Vector3f& to) {
  const float share = (point - from).dot(to - from) / (to - from).squaredNorm();
  return (point - from - std::clamp(share, 0.0F, 1.0F) * (to - from)).norm();
}

TEST(BuiltinPerformer, IsOneClosedSurfaceOfAPersonsSizeOnTheFloor) {
  const Mesh& mesh = builtin_character()->mesh;
  const Topology topology = analyze_topology(mesh);
  EXPECT_TRUE(topology.is_closed_manifold());
  EXPECT_EQ(topology.components, 1U);
  EXPECT_EQ(topology.genus, 0);
  EXPECT_NEAR(bounding_box(mesh.positions).min().y(), 0, 0.001);
  EXPECT_NEAR(bounding_box(mesh.positions).max().y(), 1.75, 0.02);
  // A man of 70 kg displaces 70 litres, and his clothes add a few.
  EXPECT_NEAR(enclosed_volume(mesh), 0.075, 0.01);
}

TEST(BuiltinPerformer, FacesPlusZWithHisLeftTowardsPlusX) {
  const auto joints = joints_by_name(SkinnedPerformer(builtin_character(), {}), 0);
  EXPECT_GT(joints.at("LeftToeBase").z(), joints.at("LeftFoot").z() + 0.1F);
  EXPECT_GT(joints.at("LeftHand").x(), 0.4F);
  EXPECT_LT(joints.at("RightHand").x(), -0.4F);
}

TEST(BuiltinPerformer, FeetNeitherSinkNorSlideAndOneIsAlwaysDown) {
  const auto performer = builtin_performer();
  Mesh before;
  Mesh now;
  performer->mesh_at(0, before);
  for (int frame = 1; frame <= 120; ++frame) {
    performer->mesh_at(frame / 30.0, now);
    ASSERT_NEAR(bounding_box(now.positions).min().y(), 0, 0.002) << frame;
    for (std::size_t v = 0; v < now.positions.size(); ++v) {
      if (std::max(before.positions[v].y(), now.positions[v].y()) > 0.0005F) continue;
      ASSERT_LT((now.positions[v] - before.positions[v]).norm(), 0.002F) << frame;
    }
    std::swap(before, now);
  }
}

TEST(BuiltinPerformer, DancesNearTheOriginWithoutAJerkEvenWhereTheLoopCloses) {
  const auto performer = builtin_performer();
  EXPECT_DOUBLE_EQ(performer->duration_s(), 4);
  constexpr double kStepS = 1.0 / 60;
  Eigen::AlignedBox3f hips;
  for (int step = 0; step < 240; ++step) {
    const auto before = joints_by_name(*performer, (step - 1) * kStepS);
    const auto now = joints_by_name(*performer, step * kStepS);
    const auto after = joints_by_name(*performer, (step + 1) * kStepS);
    hips.extend(now.at("Hips"));
    ASSERT_LT(std::hypot(now.at("Hips").x(), now.at("Hips").z()), 0.3F);
    for (const auto& [name, position] : now) {
      const double acceleration =
          (before.at(name) + after.at(name) - 2 * position).norm() / (kStepS * kStepS);
      ASSERT_LT(acceleration, 5 * 9.81) << name << " " << step;
    }
  }
  EXPECT_GT(hips.sizes().x(), 0.2F);
}

TEST(BuiltinPerformer, NoLimbPassesThroughTheBody) {
  const auto performer = builtin_performer();
  for (int frame = 0; frame < 120; ++frame) {
    const auto at = joints_by_name(*performer, frame / 30.0);
    for (const std::string side : {"Left", "Right"}) {
      for (const char* joint : {"ForeArm", "Hand", "HandMiddle1"}) {
        // The trunk's half width and an arm's radius.
        ASSERT_GT(distance_to_bone(at.at(side + joint), at.at("Hips"), at.at("HeadTop_End")),
                  0.17F + 0.05F)
            << side << joint << " " << frame;
      }
    }
    for (const char* joint : {"Leg", "Foot", "Toe_End"}) {
      ASSERT_GT((at.at(std::string("Left") + joint) - at.at(std::string("Right") + joint)).norm(),
                0.13F)
          << joint << " " << frame;
    }
  }
}

TEST(BuiltinPerformer, HisFingersStayClearOfHisBody) {
  // In the A-pose, hands are all that is far from the middle. A sample of vertices is enough.
  const Mesh& rest = builtin_character()->mesh;
  std::vector<std::size_t> hands;
  std::vector<std::size_t> body;
  for (std::size_t v = 0; v < rest.positions.size(); v += 13) {
    if (std::abs(rest.positions[v].x()) > 0.56F) hands.push_back(v);
    if (std::abs(rest.positions[v].x()) < 0.2F) body.push_back(v);
  }
  ASSERT_GT(hands.size(), 100U);
  const auto performer = builtin_performer();
  Mesh mesh;
  for (int frame = 0; frame < 120; frame += 3) {
    performer->mesh_at(frame / 30.0, mesh);
    float nearest_m2 = 1;
    for (const std::size_t a : hands) {
      for (const std::size_t b : body) {
        nearest_m2 = std::min(nearest_m2, (mesh.positions[a] - mesh.positions[b]).squaredNorm());
      }
    }
    EXPECT_GT(std::sqrt(nearest_m2), 0.025F) << frame;
  }
}

TEST(BuiltinPerformer, KeepsHisVolumeAndHisSkinDoesNotTear) {
  const Mesh& rest = builtin_character()->mesh;
  const double rest_volume = enclosed_volume(rest);
  const auto performer = builtin_performer();
  Mesh mesh;
  for (int frame = 0; frame < 120; frame += 13) {
    performer->mesh_at(frame / 30.0, mesh);
    EXPECT_NEAR(enclosed_volume(mesh) / rest_volume, 1, 0.03) << frame;
    float longest_stretch_m = 0;
    for (const Triangle& t : mesh.triangles) {
      longest_stretch_m =
          std::max(longest_stretch_m, (mesh.positions[t[0]] - mesh.positions[t[1]]).norm() -
                                          (rest.positions[t[0]] - rest.positions[t[1]]).norm());
    }
    EXPECT_LT(longest_stretch_m, 0.015F) << frame;
  }
}

}  // namespace
}  // namespace telemesh
