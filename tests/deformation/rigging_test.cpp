#include <gtest/gtest.h>
#include <numbers>

#include "telemesh/deformation/bound_surface.h"
#include "telemesh/deformation/distortion.h"
#include "telemesh/deformation/skeleton_fit.h"
#include "telemesh/deformation/surface_gaps.h"
#include "telemesh/deformation/surface_weights.h"
#include "telemesh/deformation/weld_cutting.h"
#include "telemesh/geometry/topology.h"

#include "support/doll.h"
namespace telemesh {

namespace {

SegmentedMesh parts_of_doll(const Doll& doll) {
  return segment_mesh(doll.mesh(), doll.body.physique, doll.body.pose);
}

Mesh moved_doll(const Doll& doll, const SegmentedMesh& parts, std::vector<SkinWeights> weights,
                const BoneFrames& target) {
  SurfacePoints posed;
  pose_surface(
      {{parts.mesh.positions, vertex_normals(parts.mesh)}, std::move(weights), doll.frames()},
      target, posed);
  Mesh mesh = parts.mesh;
  mesh.positions = posed.positions;
  return mesh;
}

std::vector<Eigen::Vector3f> triangle_centers(const Mesh& mesh) {
  std::vector<Eigen::Vector3f> centers;
  for (const Triangle& triangle : mesh.triangles)
    centers.push_back(interpolate(mesh.positions, triangle, Eigen::Vector3f::Constant(1.0F / 3)));
  return centers;
}

TEST(Rigging, AMeshScoresNothingInItsOwnPoseAndWeldsMakeTheChoiceOneSided) {
  const auto score = [](const Doll& from, const Doll& to) {
    const SegmentedMesh parts = parts_of_doll(from);
    return distortion_score(find_seams(parts.mesh, parts.segments, from.frames()), to.frames(),
                            equal_region_weights());
  };
  EXPECT_LT(score(Doll::closed(), Doll::closed()), 1e-4);
  EXPECT_GT(score(Doll::closed(), Doll::open()), 3 * score(Doll::open(), Doll::closed()));
}

TEST(Rigging, WeldedHandsAreCutFreeAndBothSidesClosed) {
  SegmentedMesh parts = parts_of_doll(Doll::closed());
  ASSERT_GE(analyze_topology(parts.mesh).genus, 2);
  const auto cobwebs_m = [&](std::vector<SkinWeights> weights) {
    return farthest_from(Doll::open().mesh(),
                         triangle_centers(moved_doll(Doll::closed(), parts, std::move(weights),
                                                     Doll::open().frames())));
  };
  EXPECT_GT(cobwebs_m(rigid_weights(parts.segments)), 0.1F);

  const double volume = enclosed_volume(parts.mesh);
  EXPECT_GT(cut_welds(parts), 0U);
  EXPECT_EQ(analyze_topology(parts.mesh).unpaired_edges, 0U);
  EXPECT_EQ(analyze_topology(parts.mesh).genus, 0);
  EXPECT_NEAR(enclosed_volume(parts.mesh), volume, 0.02 * volume);
  // Two voxels.
  EXPECT_LT(cobwebs_m(surface_weights(parts)), 0.04F);
}

TEST(Rigging, AnArmThatRunsIntoAGuessedBackComesOffAsAnArm) {
  // One camera in front cannot tell the body from the body and the 12 cm behind it.
  const CapsulePerson person = CapsulePerson::standing(-1.4F, 0, 0.08F, 0);
  const Solid solid = person.solid();
  const Solid deep = [&](const Eigen::Vector3f& p) {
    return solid({p.x(), p.y(), p.z() - std::clamp(p.z(), -0.12F, 0.0F)});
  };
  SegmentedMesh parts = segment_mesh(mesh_of(deep, 0.02F), {}, person.pose);
  const auto deepest_m = [&] {
    float deepest = 0;
    for (std::size_t v = 0; v < parts.segments.size(); ++v) {
      if (parts.segments[v] == Bone::kLeftForearm)
        deepest = std::max(deepest, solid(parts.mesh.positions[v]));
    }
    return deepest;
  };
  ASSERT_GT(deepest_m(), 0.05F);
  cut_welds(parts);
  EXPECT_LT(deepest_m(), 0.03F);
}

TEST(Rigging, NothingIsCutWhereNothingTouches) {
  SegmentedMesh parts = parts_of_doll(Doll::open());
  EXPECT_EQ(cut_welds(parts), 0U);
}

TEST(Rigging, WeightsBlendAtAJointAndDoNotCrossACut) {
  SegmentedMesh parts = parts_of_doll(Doll::closed());
  cut_welds(parts);
  const std::vector<SkinWeights> weights = surface_weights(parts);
  const auto weight = [&](std::size_t v, Bone bone) {
    float sum = 0;
    for (std::size_t k = 0; k < 4; ++k)
      sum += weights[v].joints[k] == index_of(bone) ? weights[v].weights[k] : 0;
    return sum;
  };
  const Eigen::Vector3f knee = Doll::closed().body.points[index_of(BodyPoint::kLeftKnee)];
  int at_knee = 0;
  for (std::size_t v = 0; v < weights.size(); ++v) {
    EXPECT_EQ(weight(v, Bone::kLeftHand) * weight(v, Bone::kLeftThigh), 0);
    const Eigen::Vector3f offset = parts.mesh.positions[v] - knee;
    if (offset.norm() > 0.085F || std::abs(offset.y()) > 0.008F) continue;
    ++at_knee;
    EXPECT_NEAR(weight(v, Bone::kLeftShin), 0.5, 0.3);
  }
  EXPECT_GT(at_knee, 5);
}

TEST(Rigging, ATwistedJointKeepsItsGirth) {
  BoundSurface ring{{{{0.1F, 0, 0}}, {{1, 0, 0}}}, {{{0, 1}, {0.5F, 0.5F}}}, {}};
  ring.frames.fill(Eigen::Isometry3f::Identity());
  BoneFrames target;
  target.fill(Eigen::Isometry3f(Eigen::Translation3f(1, 2, 3)));
  target[1].rotate(Eigen::AngleAxisf(2, Eigen::Vector3f::UnitY()));
  SurfacePoints posed;
  pose_surface(ring, target, posed);
  const Eigen::Vector3f halfway(std::cos(1.0F), 0, -std::sin(1.0F));
  EXPECT_LT((posed.positions[0] - Eigen::Vector3f(1, 2, 3) - 0.1F * halfway).norm(), 1e-5);
  EXPECT_LT((posed.normals[0] - halfway).norm(), 1e-5);
}

TEST(Rigging, TheGapBetweenTwoBallsIsTheDifferenceOfTheirRadii) {
  const Mesh inner = mesh_of(ball({0, 0, 0}, 0.2F), 0.03F);
  const Mesh outer = mesh_of(ball({0, 0, 0}, 0.215F), 0.034F);
  for (const float gap_m : gaps_between({inner.positions, vertex_normals(inner)}, inner.triangles,
                                        {outer.positions, vertex_normals(outer)})) {
    ASSERT_NEAR(gap_m, 0.015, 0.003);
  }
}

TEST(Rigging, EachOfTwoPeopleWhoHoldHandsGetsAClosedMeshOfTheirOwn) {
  std::array<TrackedBody, 2> bodies;
  CapsulePerson small = CapsulePerson::standing(0, 0, 0.2F, 0);
  const Physique physique = Physique().scaled(0.6F);
  std::vector<Solid> solids;
  for (std::size_t p = 0; p < 2; ++p) {
    small.pose.position.x() = p == 0 ? -0.47F : 0.47F;
    bodies[p] = Doll::body_of(small, physique);
    solids.push_back(small.solid(physique));
  }
  const Mesh stage = mesh_of(union_of(solids), 0.025F);
  ASSERT_EQ(analyze_topology(stage).components, 1U);
  const Mesh first = mesh_of_person(stage, bodies, 0);
  EXPECT_TRUE(analyze_topology(first).is_closed_manifold());
  EXPECT_NEAR(enclosed_volume(first), enclosed_volume(stage) / 2, 0.01 * enclosed_volume(stage));
  EXPECT_LT(bounding_box(first.positions).max().x(), 0.03F);
}

TEST(SkeletonFit, ALostArmIsRefusedHoweverLongItLastsAndAPropIsLearnt) {
  const auto fit_of = [](Mesh mesh, const TrackedBody& body) {
    return measure_fit(segment_mesh(std::move(mesh), body.physique, body.pose), body);
  };
  TrackedBody lost = Doll::open().body;
  lost.pose.rotations[index_of(Bone::kLeftUpperArm)] =
      Eigen::AngleAxisf(1.2F, Eigen::Vector3f::UnitZ());
  lost.confidence.fill(0.05F);
  Mesh laden = Doll::open().mesh();
  append(mesh_of(ball({0, 0.2F, 0.3F}, 0.17F), 0.03F), laden);
  const SkeletonFit lost_fit = fit_of(Doll::open().mesh(), lost);
  const SkeletonFit laden_fit = fit_of(laden, Doll::open().body);

  FitJudge judge;
  for (int i = 0; i < 30; ++i) EXPECT_FALSE(judge.accepts(lost_fit));
  EXPECT_TRUE(judge.accepts(fit_of(Doll::closed().mesh(), Doll::closed().body)));
  EXPECT_FALSE(judge.accepts(laden_fit));
  for (int i = 0; i < 30; ++i) judge.accepts(laden_fit);
  EXPECT_TRUE(judge.accepts(laden_fit));
}

TEST(SkeletonFit, AMeshThatLacksMostOfALimbIsRefusedUnlessItAlwaysDoes) {
  const TrackedBody& body = Doll::open().body;
  SegmentedMesh parts = segment_mesh(Doll::open().mesh(), body.physique, body.pose);
  const SkeletonFit whole = measure_fit(parts, body);
  std::erase_if(parts.mesh.triangles, [&](const Triangle& triangle) {
    return parts.segments[triangle[0]] == Bone::kLeftUpperArm;
  });
  const SkeletonFit maimed = measure_fit(parts, body);
  FitJudge judge;
  EXPECT_TRUE(judge.accepts(maimed));
  EXPECT_TRUE(judge.accepts(whole));
  EXPECT_FALSE(judge.accepts(maimed));
}

}  // namespace

}  // namespace telemesh
