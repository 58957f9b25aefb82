#include <gmock/gmock.h>

#include "program.h"
#include "support/made_walk.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/io/mesh_reader.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

using testing::HasSubstr;

class Graphs : public Program {
 protected:
  void SetUp() override { spill(folder / "walk.bvh", MadeWalk().bvh()); }

  /// From each frame to the next, of the joint that moves farthest.
  [[nodiscard]] std::vector<float> jumps_m(const std::string& name) const {
    Progress silent;
    const std::vector<TrackedFrame> frames = read_performance(folder / name, {}, silent).frames;
    std::vector<float> jumps(frames.size() - 1);
    for (std::size_t i = 0; i < jumps.size(); ++i) {
      for (std::size_t j = 0; j < kTableJointCount; ++j) {
        jumps[i] = std::max(
            jumps[i], (frames[i + 1].bodies[0].points[j] - frames[i].bodies[0].points[j]).norm());
      }
    }
    return jumps;
  }
};

TEST_F(Graphs, AClipMatchesATurnedShiftedCopyAtAnotherRate) {
  spill(folder / "copy.bvh",
        MadeWalk{.frames_per_second = 60, .heading_deg = 70, .start_x_cm = 300, .begins_s = 0.5}
            .bvh());
  ASSERT_EQ(run("$T match walk.bvh copy.bvh -o m.json --picture m.png --picture m.html"), 0) << err;
  const nlohmann::json best = json("m.json")["matches"][0];
  EXPECT_EQ(2 * (best["frame_a"].get<int>() - 15), best["frame_b"]);
  EXPECT_NEAR(best["yaw_deg"], 70, 0.1);
  EXPECT_LT(best["distance"], 1e-3);
  EXPECT_THAT(out, HasSubstr("--frames"));
  EXPECT_GT(json("m.json")["saving"], 0);
  EXPECT_THAT(slurp(folder / "m.png"), testing::StartsWith("\x89PNG"));
}

TEST_F(Graphs, AWalkMatchesItselfOnlyWholeStridesApartAndNeverBackwards) {
  ASSERT_EQ(run("$T match walk.bvh -o m.json"), 0) << err;
  ASSERT_FALSE(json("m.json")["matches"].empty());
  const nlohmann::json report = json("m.json");
  for (const nlohmann::json& match : report["matches"])
    EXPECT_THAT(match["frame_b"].get<int>() - match["frame_a"].get<int>(),
                testing::AnyOf(33, 66, 99));

  spill(folder / "back.bvh", MadeWalk{.is_backwards = true}.bvh());
  ASSERT_EQ(run("$T match walk.bvh back.bvh -o m.json"), 0) << err;
  EXPECT_TRUE(json("m.json")["matches"].empty());
  EXPECT_THAT(out, HasSubstr("best distance"));
}

TEST_F(Graphs, ALoopWalksOnFromWhereItEnded) {
  spill(folder / "walk.bvh", MadeWalk{.heading_deg = 90, .arms_rise_deg = 0}.bvh());
  ASSERT_EQ(run("$T loop walk.bvh --min-length 2 --frames 0:90 --rounds 3 -o long.bvh && $T loop "
                "walk.bvh -o l.glb"),
            0)
      << err;
  Progress silent;
  const std::vector<TrackedFrame> frames = read_performance(folder / "long.bvh", {}, silent).frames;
  ASSERT_EQ(frames.size(), 3 * 66);
  const std::size_t hips = index_of(BodyPoint::kHipCenter);
  const Eigen::Vector3f way =
      frames.back().bodies[0].points[hips] - frames[0].bodies[0].points[hips];
  EXPECT_LT((way - Eigen::Vector3f(1.3F * 197 / 30, 0, 0)).norm(), 0.003);
  EXPECT_LE(std::ranges::max(jumps_m("long.bvh")), 1.01 * std::ranges::max(jumps_m("walk.bvh")));
  validation_of("l.glb");
}

TEST_F(Graphs, TheCutOfARealWalkJumpsNoMoreThanItsOtherFrames) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* name : {"02_01_walk.bvh", "07_01_walk.bvh", "07_04_slow_walk.bvh"}) {
    ASSERT_EQ(run(fmt::format("$T loop '{}' --rounds 2 -o two.bvh",
                              (real_data("motion/cmu") / name).string())),
              0)
        << err;
    const std::vector<float> jumps = jumps_m("two.bvh");
    const auto cut = jumps.begin() + std::ssize(jumps) / 2;
    EXPECT_LE(*cut, *std::max_element(jumps.begin(), cut)) << name;
  }
}

TEST_F(Graphs, MeshesAreBentTowardEachOtherAroundAPoorCut) {
  ASSERT_EQ(run("$T simulate -o dance --sensor kinect1 --frames 0:22 && $T reconstruct dance -r 6 "
                "-o dance.tmv"),
            0)
      << err;
  const auto pop_m = [&](const std::string& blend_s) {
    EXPECT_EQ(run("$T loop dance.tmv --min-length 0.5 --threshold 1 --rounds 2 -o two.tmv --report "
                  "r.json --blend " +
                  blend_s),
              0)
        << err;
    const int cut = json("r.json")["frames"].get<int>() / 2;
    EXPECT_EQ(run(fmt::format("$T convert two.tmv --frames {}:{} -o m%d.ply", cut - 1, cut + 1)), 0)
        << err;
    const auto mesh = [&](int number) {
      return read_mesh(folder / fmt::format("m{}.ply", number));
    };
    EXPECT_TRUE(analyze_topology(mesh(cut)).is_closed_manifold());
    return surface_distance(mesh(cut - 1), mesh(cut), default_executor()).mean;
  };
  EXPECT_LT(pop_m("0.2"), 0.5 * pop_m("0"));
}

TEST_F(Graphs, AnExcerptMatchesWhereItWasCutOut) {
  SKIP_WITHOUT_REAL_DATA();
  for (const auto& [name, first] : {std::pair("02_01_walk.bvh", 231), {"02_04_jump.bvh", 140}}) {
    ASSERT_EQ(
        run(fmt::format("cat '{}' >all.bvh && $T convert all.bvh --frames {}:{} -o part.bvh && "
                        "$T match all.bvh part.bvh -o m.json",
                        (real_data("motion/cmu") / name).string(), first, first + 40)),
        0)
        << err;
    const nlohmann::json best = json("m.json")["best"];
    EXPECT_EQ(best["frame_a"].get<int>() - best["frame_b"].get<int>(), first) << name;
    EXPECT_LT(best["distance"], 0.002);
  }
}

TEST_F(Graphs, MissingJointsAreBridgedAndNotCompared) {
  ASSERT_EQ(run("$T convert walk.bvh -o walk.csv && "
                "grep -vE '^(2.|3.|4.|5.),left_(elbow|wrist|hand)' walk.csv >gap.csv && "
                "grep -vE 'left_(knee|ankle|foot)' walk.csv >lame.csv && "
                "$T loop gap.csv --min-length 3 --rounds 2 -o gap.bvh"),
            0)
      << err;
  EXPECT_THAT(err, HasSubstr("bridged"));
  EXPECT_LT(std::ranges::max(jumps_m("gap.bvh")), 1.1 * std::ranges::max(jumps_m("walk.bvh")));
  EXPECT_EQ(run("$T graph walk.csv lame.csv --threshold 0.02 -o both.bvh"), 0) << err;
}

TEST_F(Graphs, ATakesKeypointsHaveItsRateAndNeedItsCalibration) {
  ASSERT_EQ(run("$T simulate -o slow --keypoints --no-color --sensor kinect1 --fps 15 --frames 0:8 "
                "&& $T match slow -o m.json"),
            0)
      << err;
  EXPECT_NEAR(json("m.json")["frames_per_second"], 15, 0.01);
  SKIP_WITHOUT_REAL_DATA();
  EXPECT_EQ(run(fmt::format("$T triangulate slow --calibration '{}' -o o.csv",
                            real_data("keypoints/Calib_qualisys.toml").string())),
            1);
  EXPECT_THAT(err, HasSubstr("does not fit"));
}

TEST_F(Graphs, NoBadLoopIsHandedOut) {
  spill(folder / "rising.bvh", MadeWalk{.seconds = 1.6, .arms_rise_deg = 150}.bvh());
  EXPECT_EQ(run("$T loop rising.bvh -o loop.bvh"), 1);
  EXPECT_THAT(err, HasSubstr("the best distance is 0."));
  EXPECT_EQ(run("$T loop walk.bvh --min-length 9 -o loop.bvh"), 1);
  EXPECT_THAT(err, HasSubstr("too short"));
  EXPECT_EQ(run("$T loop walk.bvh -o walk.bvh"), 1);
  EXPECT_EQ(slurp(folder / "walk.bvh"), MadeWalk().bvh());
  EXPECT_FALSE(std::filesystem::exists(folder / "loop.bvh") || has_partial_files());
}

TEST_F(Graphs, AStoredGraphGivesAWalkOfAnyLengthWithoutItsDeadEnds) {
  spill(folder / "quick.bvh", MadeWalk{.stride_s = 0.9, .heading_deg = 200}.bvh());
  spill(folder / "back.bvh", MadeWalk{.seconds = 0.9, .is_backwards = true}.bvh());
  ASSERT_EQ(run("$T graph walk.bvh quick.bvh back.bvh -o g.tmv"), 0) << err;
  EXPECT_THAT(err, testing::ContainsRegex("back.bvh.*left out"));
  ASSERT_EQ(run("$T graph g.tmv --length 40 --route quick,walk -o w.bvh"), 0) << err;
  const std::vector<float> jumps = jumps_m("w.bvh");
  EXPECT_EQ(jumps.size(), 1199);
  EXPECT_LT(std::ranges::max(jumps), 1.2 * std::ranges::max(jumps_m("quick.bvh")));
  ASSERT_EQ(run("$T loop walk.bvh -o doll.glb && $T graph g.tmv --avatar doll.glb -o worn.tmv && "
                "$T graph worn.tmv -o copy.tmv && $T info copy.tmv"),
            0)
      << err;
  EXPECT_THAT(out, HasSubstr("walk, quick"));
  EXPECT_EQ(run("$T graph g.tmv --route back -o w.bvh"), 1);
  EXPECT_THAT(err, HasSubstr("Choose from walk, quick"));
}

TEST_F(Graphs, TheGoldenGraphStillOpens) {
  ASSERT_EQ(run(fmt::format("$T graph '{}' --length 5 --route quick -o w.csv",
                            golden_file("graph-v1.tmv").string())),
            0)
      << err;
  Progress silent;
  const std::vector<TrackedFrame> frames = read_performance(folder / "w.csv", {}, silent).frames;
  ASSERT_EQ(frames.size(), 150);
  const std::size_t hips = index_of(BodyPoint::kHipCenter);
  EXPECT_NEAR((frames.back().bodies[0].points[hips] - frames[0].bodies[0].points[hips]).norm(),
              1.3 * 149 / 30, 0.1);
}

}  // namespace
}  // namespace telemesh
