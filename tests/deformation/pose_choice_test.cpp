#include <gmock/gmock.h>

#include "telemesh/deformation/pose_repository.h"
#include "telemesh/deformation/skeleton_gate.h"
#include "telemesh/deformation/usable_poses.h"

#include "support/swinging_body.h"
namespace telemesh {

namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

/// A pose in which the head alone is somewhere along X.
BoneFrames head_at(float x) {
  BoneFrames frames;
  frames.fill(Eigen::Isometry3f::Identity());
  frames[index_of(Bone::kHead)].translation().x() = x;
  return frames;
}

/// One edge along X, captured at head_at(x). Its score at head_at(y) is |y - x| / length, unless
/// the edge turns over.
std::vector<Seam> seam_at(float x, float length = 1) {
  return {{Bone::kNeck, Bone::kHead, 1, {{{-length, 0, 0}, {-x, 0, 0}, length}}}};
}

PoseRepository::Entry entry_at(std::string name, float x, std::size_t bytes = 0) {
  return {std::move(name), seam_at(x), head_at(x), bytes};
}

PoseRepository repository_of(const RepositoryOptions& options,
                             std::initializer_list<float> places) {
  PoseRepository repository(options);
  for (char name = 'a'; const float x : places) repository.add(entry_at({name++}, x));
  return repository;
}

TEST(DistortionScore, StretchingAndShrinkingDoNotCancel) {
  std::vector<Seam> seams = seam_at(0);
  seams[0].edges.push_back({{3, 0, 0}, {0, 0, 0}, 3});
  EXPECT_FLOAT_EQ(region_score(seams[0], head_at(0.5F)), (0.5F + 0.5F) / (1 + 3));
}

TEST(DistortionScore, IsTheWeightedMeanOverRegionsHoweverManyEdgesTheyHave) {
  std::vector<Seam> seams = seam_at(0);
  seams.push_back({Bone::kHips, Bone::kSpine, 900, {{{1, 0, 0}, {0, 0, 0}, 1}}});
  RegionWeights weights = equal_region_weights();
  EXPECT_FLOAT_EQ(distortion_score(seams, head_at(0.4F), weights), 0.4F / 2);
  weights[index_of(Bone::kHead)] = 0.25F;
  EXPECT_FLOAT_EQ(distortion_score(seams, head_at(0.4F), weights), 0.25F * 0.4F / 2);
}

TEST(PoseRepository, TheThresholdSearchStopsAtTheFirstThatWillDoAndTriesTheMostUsedFirst) {
  PoseRepository repository = repository_of({}, {0, 0.1F, 5});
  EXPECT_FLOAT_EQ(repository.threshold(), 0.15F);
  EXPECT_EQ(repository.search(head_at(0.01F), PoseSearch::kExhaustive)->name, "a");
  EXPECT_EQ(repository.search(head_at(0.01F), PoseSearch::kThreshold)->name, "b");
  EXPECT_EQ(repository.search(head_at(0.01F), PoseSearch::kThreshold)->tried, 2U);
  EXPECT_EQ(repository.search(head_at(0.01F), PoseSearch::kLastMesh)->name, "c");
  EXPECT_EQ(repository.search(head_at(4), PoseSearch::kThreshold)->name, "c");

  repository.choose(head_at(-0.14F));
  EXPECT_EQ(repository.search(head_at(0.09F), PoseSearch::kThreshold)->name, "a");
  EXPECT_EQ(repository.search(head_at(0.09F), PoseSearch::kThreshold)->tried, 1U);
}

TEST(PoseRepository, KeepsItsChoiceUntilTheScorePassesTheRunningMean) {
  PoseRepository repository = repository_of({}, {0, 0.1F});
  EXPECT_EQ(repository.choose(head_at(-0.05F))->name, "a");
  EXPECT_FLOAT_EQ(repository.threshold(), (0.15F + 0.05F) / 2);
  EXPECT_EQ(repository.choose(head_at(0.09F))->name, "a");
  EXPECT_EQ(repository.choose(head_at(0.11F))->name, "b");
  EXPECT_NEAR(repository.threshold(), (0.15F + 0.05F + 0.09F + 0.01F) / 4, 1e-6);
}

TEST(PoseRepository, OffersNothingWhenNoMeshIsUsable) {
  PoseRepository repository = repository_of({.worst_score = 2}, {0});
  EXPECT_FALSE(repository.choose(head_at(2.1F)));
  EXPECT_FLOAT_EQ(repository.threshold(), 0.15F);
  EXPECT_FALSE(PoseRepository().choose(head_at(0)));
}

TEST(PoseRepository, ANewMeshReplacesItsEqualsAndAnyDraft) {
  PoseRepository repository;
  repository.add({"draft", seam_at(9), head_at(9), 0, true});
  repository.add(entry_at("a", 0));
  repository.add(entry_at("b", 1));
  repository.add(entry_at("c", 0.04F));
  repository.add({"late draft", seam_at(9), head_at(9), 0, true});
  EXPECT_THAT(repository.take_pruned(), ElementsAre("draft", "a", "late draft"));
  EXPECT_EQ(repository.entries().size(), 2U);
}

TEST(PoseRepository, PrunesTheLeastUsedToStayWithinItsMemory) {
  PoseRepository repository({.most_bytes = 300});
  for (int i = 0; i < 3; ++i)
    repository.add(entry_at(std::to_string(i), 0.2F * static_cast<float>(i), 100));
  for (const float x : {0.0F, 0.0F, 0.4F}) repository.choose(head_at(x));
  repository.add(entry_at("3", 0.6F, 100));
  EXPECT_THAT(repository.take_pruned(), ElementsAre("1"));
  repository.add(entry_at("4", 0.8F, 300));
  EXPECT_THAT(repository.take_pruned(), UnorderedElementsAre("0", "2", "3"));
}

TEST(PoseRepository, PrunesTheLeastUsedWhenSearchesOverrun) {
  double now_ms = 0;
  double step_ms = 1;
  PoseRepository repository = repository_of(
      {.search_budget_ms = 5, .now_ms = [&] { return now_ms += step_ms; }}, {0, 0.2F, 0.4F, 0.6F});
  for (const float x : {0.0F, 0.4F, 0.0F, 0.4F}) repository.choose(head_at(x));
  EXPECT_THAT(repository.take_pruned(), ElementsAre());
  step_ms = 6;
  for (const float x : {0.0F, 0.4F, 0.0F}) repository.choose(head_at(x));
  EXPECT_THAT(repository.take_pruned(), ElementsAre("b"));
}

/// Skeleton i is at time i.
UsablePoses usable_after(std::initializer_list<float> places) {
  UsablePoses usable(equal_region_weights());
  for (std::int64_t time_us = 0; const float x : places) usable.add_skeleton(time_us++, head_at(x));
  return usable;
}

TEST(UsablePoses, AdmitsOnlyWhatTakesAnotherSkeletonAndReplacesWhatItTakes) {
  UsablePoses usable = usable_after({0, 0.1F, 5, 0.05F});
  EXPECT_FLOAT_EQ(usable.quotient(seam_at(0), 0.15F), 3.0F / 4);
  usable.offer({0, seam_at(0), head_at(0)}, 0.15F);
  usable.offer({2, seam_at(5), head_at(5)}, 0.15F);
  EXPECT_TRUE(usable.has(0));
  EXPECT_FALSE(usable.has(2));
  usable.offer({3, seam_at(0.05F), head_at(0.05F)}, 0.15F);
  EXPECT_FALSE(usable.has(0));
  EXPECT_TRUE(usable.has(3));
}

TEST(UsablePoses, SendsTheHighestQuotientAndRetainsEarlierOnesAboveTheThreshold) {
  UsablePoses usable = usable_after({7, 7, 3, 0, 0, 0, 0, 0, 3, 3, 3});
  for (const auto& [time_us, x] : {std::pair(0, 7.0F), {2, 3.0F}, {3, 0.0F}})
    usable.offer({time_us, seam_at(x), head_at(x)}, 0.15F);
  EXPECT_EQ(usable.take_best(0.15F, 0.7F), 3);
  EXPECT_FALSE(usable.has(0));
  EXPECT_FLOAT_EQ(usable.quotient(seam_at(3), 0.15F), 3.0F / 8);

  // The flagged one goes first, though another is now a little better.
  for (std::int64_t time_us = 11; time_us < 15; ++time_us) usable.add_skeleton(time_us, head_at(9));
  usable.offer({14, seam_at(9), head_at(9)}, 0.15F);
  EXPECT_EQ(usable.take_best(0.15F, 0.7F), 2);
  EXPECT_EQ(usable.take_best(0.15F, 0.7F), 14);
  EXPECT_FALSE(usable.take_best(0.15F, 0.7F));
}

TEST(SkeletonGate, RefusesWildSkeletonsAndBelievesALeapThatLasts) {
  SkeletonGate gate;
  for (int frame = 0; frame < 30; ++frame)
    EXPECT_TRUE(gate.passes(swinging_body(frame), swinging_time_us(frame)));
  TrackedBody wild = swinging_body(30);
  wild.pose.rotations[5].x() = std::nanf("");
  EXPECT_FALSE(gate.passes(wild, swinging_time_us(30)));
  wild = swinging_body(30);
  wild.physique.thigh_m = 3;
  EXPECT_FALSE(gate.passes(wild, swinging_time_us(30)));
  wild = swinging_body(30);
  wild.pose.rotations[index_of(Bone::kSpine)] = Eigen::AngleAxisf(3, Eigen::Vector3f::UnitY());
  EXPECT_FALSE(gate.passes(wild, swinging_time_us(30)));
  wild = swinging_body(30);
  wild.pose.position.z() += 8;
  EXPECT_FALSE(gate.passes(wild, swinging_time_us(30)));
  EXPECT_TRUE(gate.passes(wild, swinging_time_us(30) + SkeletonGate::kLongestDoubtUs));
}

}  // namespace

}  // namespace telemesh
