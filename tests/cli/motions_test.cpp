#include "program.h"
#include "telemesh/animation/humanoid.h"
#include "telemesh/animation/motion_space.h"
#include "telemesh/animation/tracked_motion.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/motion_file.h"
#include "telemesh/io/tracked_rows.h"

namespace telemesh {
namespace {

/// Runs the program on "two.csv": one person who turns and bends their knees,
/// and one who joins.
class MotionCommands : public Program {
 protected:
  static TrackedBody body_at(int person, int frame) {
    const auto time = static_cast<float>(frame);
    TrackedBody body;
    body.person = person;
    body.physique = Physique().scaled(person == 0 ? 1 : 0.9F);
    body.pose.position = {static_cast<float>(person), 0.9F, 0.02F * time};
    const auto turn = [&](Bone bone, float angle_rad, int axis) {
      body.pose.rotations[index_of(bone)] =
          Eigen::AngleAxisf(angle_rad, Eigen::Vector3f::Unit(axis));
    };
    turn(Bone::kHips, 0.3F * time, 1);
    turn(Bone::kLeftShin, 0.05F * time, 0);
    turn(Bone::kRightForearm, 1, 1);
    body.points = table_points(body.physique, bone_frames(body.physique, body.pose));
    body.confidence.fill(1);
    return body;
  }

  void SetUp() override {
    std::vector<TrackedFrame> frames;
    for (int frame = 0; frame < 30; ++frame) {
      frames.push_back({frame, default_timestamp_us(frame), {body_at(0, frame)}});
      if (frame >= 10) frames.back().bodies.push_back(body_at(1, frame));
    }
    spill(folder / "two.csv", format_skeleton_table(rows_of_frames(frames)));
  }

  /// The largest angle between a limb's bone and the source's, from the two
  /// files alone.
  static float limb_error_deg(const Motion& source, const Motion& result) {
    const Motion captured = without_false_frames(source, find_false_frames(source));
    const TablePointFinder from(captured, *find_humanoid(captured.skeleton), {});
    const TablePointFinder to(result, *find_humanoid(result.skeleton), {});
    EXPECT_EQ(result.frame_count, captured.frame_count);
    float least_cosine = 1;
    for (std::size_t frame = 0; frame < captured.frame_count; ++frame) {
      const TablePoints a = from.at(frame).points;
      const TablePoints b = to.at(frame).points;
      for (const std::size_t p : {4, 5, 6, 7, 12, 13, 14, 15}) {
        least_cosine = std::min(least_cosine,
                                (a[p + 2] - a[p]).normalized().dot((b[p + 2] - b[p]).normalized()));
      }
    }
    return std::acos(least_cosine) * 57.2958F;
  }
};

TEST_F(MotionCommands, JointsComeBackThroughEveryFormat) {
  ASSERT_EQ(run("$T convert two.csv -o m.bvh && $T convert two.csv -o m.trc && "
                "$T convert two.csv -o m.glb"),
            0)
      << err;
  for (const std::string source : {"m-person1.bvh", "m-person1.trc", "m.glb --person 1"}) {
    ASSERT_EQ(run("$T convert " + source + " --frames 10: -o back.csv"), 0) << err;
    const std::vector<SkeletonRow> rows = read_skeleton_table(folder / "back.csv");
    ASSERT_EQ(rows.size(), 20 * kTableJointCount) << source;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      ASSERT_LT((rows[r].position - body_at(1, rows[r].frame).points[r % kTableJointCount]).norm(),
                1e-3)
          << source << " " << rows[r].joint << " " << rows[r].frame;
    }
  }
  ASSERT_EQ(run("$T info m-person0.trc --json"), 0) << err;
  EXPECT_EQ(json("stdout")["frames"], 30);
}

TEST_F(MotionCommands, ThreeJsAndTheValidatorAgreeOnWhatIsWritten) {
  ASSERT_EQ(run("$T convert two.csv -o m.bvh && $T convert two.csv -o m.glb"), 0) << err;
  const nlohmann::json report = validation_of("m.glb");
  EXPECT_EQ(report["issues"]["numWarnings"], 0) << out;
  EXPECT_EQ(report["info"]["hasSkins"], true);
  for (const auto& [name, unit_m] : {std::pair("m-person0.bvh", 0.01F), {"m.glb", 1.0F}}) {
    ASSERT_EQ(
        run(fmt::format("node {}/tests/validator/joints.mjs {} 0.8", TELEMESH_SOURCE_DIR, name)), 0)
        << err;
    for (const auto& [joint, point] :
         {std::pair("LeftFoot", BodyPoint::kLeftAnkle), {"RightHand", BodyPoint::kRightWrist}}) {
      const std::array<float, 3> seen = json("stdout")[0][joint];
      EXPECT_LT(
          (unit_m * Eigen::Vector3f(seen.data()) - body_at(0, 24).points[index_of(point)]).norm(),
          1e-3)
          << name << " " << joint;
    }
  }
}

TEST_F(MotionCommands, AMapOverridesTheMappingThatIsPrinted) {
  ASSERT_EQ(run(fmt::format("$T convert two.csv --person 1 -o figure.glb && $T "
                            "retarget two.csv figure.glb "
                            "-o out.glb --map {} --report r.json",
                            golden_file("bone-map-v1.json").string())),
            0)
      << err;
  EXPECT_THAT(out, mentions("left forearm", "-> LeftForeArm, LeftHand"));
  EXPECT_THAT(err, mentions("2 people", "--person"));
  EXPECT_EQ(json("r.json")["drives"]["Spine1"], nlohmann::json({"Spine1", "Neck", "Head"}));
  EXPECT_FALSE(json("r.json")["drives"].contains("RightHand"));
  EXPECT_EQ(validation_of("out.glb")["info"]["animationCount"], 2);
  spill(folder / "bad.json", R"({"still": "Tail"})");
  EXPECT_EQ(run("$T retarget two.csv figure.glb -o bad.glb --map bad.json"), 1);
  EXPECT_THAT(err, mentions("bad.json", "\"Tail\"", "LeftForeArm"));
}

TEST_F(MotionCommands, AnOutputNeverReplacesAnInputOrAnotherOutput) {
  ASSERT_EQ(run("$T convert two.csv --person 1 -o figure.glb"), 0) << err;
  const std::string before = slurp(folder / "two.csv") + slurp(folder / "figure.glb");
  for (const char* line : {"$T convert two.csv -o ./two.csv --frames 0:2",
                           "$T retarget two.csv figure.glb -o figure.glb"}) {
    EXPECT_EQ(run(line), 1);
    EXPECT_THAT(err, mentions("is an input too"));
  }
  EXPECT_EQ(slurp(folder / "two.csv") + slurp(folder / "figure.glb"), before);
  EXPECT_EQ(run("$T simulate --no-color --frames 0:1 -o dance && $T track dance -o same.csv "
                "--angles ./same.csv"),
            1);
  EXPECT_THAT(err, mentions("named twice"));
}

TEST_F(MotionCommands, AnExtensionThatCannotBeReadIsNamed) {
  spill(folder / "c.gltf", R"({"extensionsRequired": ["KHR_texture_basisu"]})");
  for (const char* line :
       {"$T retarget two.csv c.gltf -o out.glb", "$T convert c.gltf -o out.bvh"}) {
    EXPECT_EQ(run(line), 1);
    EXPECT_THAT(err, mentions("KHR_texture_basisu"));
  }
}

TEST_F(MotionCommands, EveryRealHumanWalksValidlyWithinFiveDegreesAndTheFoxIsRefused) {
  SKIP_WITHOUT_REAL_DATA();
  const std::filesystem::path walk = real_data("motion/cmu/07_12_brisk_walk.bvh");
  const auto retarget = [&](const std::string& name) {
    return run(fmt::format("$T retarget {} {} -o out.glb --report r.json", walk.string(),
                           real_data("characters/" + name).string()));
  };
  for (const char* name : {"valid-man.glb", "valid-man-meshopt-webp.glb", "Sintel.glb",
                           "RiggedFigure.glb", "CesiumMan/CesiumMan.gltf"}) {
    ASSERT_EQ(retarget(name), 0) << err;
    EXPECT_LT(limb_error_deg(read_motion(walk), read_gltf_motion(folder / "out.glb", "")), 5)
        << name;
    EXPECT_LT(json("r.json")["sliding_m_per_s"], 0.01) << name;
    validation_of("out.glb");
  }
  EXPECT_EQ(retarget("Fox.glb"), 1);
  EXPECT_THAT(err, mentions("no humanoid", "no joint is named as its"));
}

TEST_F(MotionCommands, TrackWritesEveryKindOfFileForASimulatedDancer) {
  ASSERT_EQ(run("$T simulate --no-color --frames 0:4 -o dance && $T track dance -o t.csv "
                "-o t.bvh -o t.trc -o t.glb "
                "--angles a.csv --angles a.svg --angles a.png --overlay o.png "
                "--overlay o.mp4 --report r.json"),
            0)
      << err;
  EXPECT_EQ(json("r.json")["outputs"].size(), 9U);
  const nlohmann::json outputs = json("r.json")["outputs"];
  for (const std::string name : outputs) EXPECT_FALSE(slurp(folder / name).empty()) << name;
  EXPECT_EQ(json("r.json")["people"].size(), 1U);
  EXPECT_EQ(read_motion(folder / "t.bvh").frame_count, json("r.json")["people"][0]["frames"]);
  validation_of("t.glb");
  EXPECT_EQ(run("$T track dance -o t.fbx"), 2);
}

TEST_F(Program, TrackingABallGivesNoSkeletonAndSaysSo) {
  EXPECT_EQ(run("$T track take -o t.csv --overlay o.png"), 1);
  EXPECT_THAT(err, mentions("nobody was found"));
  EXPECT_FALSE(std::filesystem::exists(folder / "t.csv"));
  EXPECT_TRUE(std::filesystem::exists(folder / "o.png"));
}

}  // namespace

}  // namespace telemesh
