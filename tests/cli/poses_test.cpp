#include <gmock/gmock.h>

#include "cli/program.h"
namespace telemesh {

namespace {

using testing::HasSubstr;
using PoseProgram = Program;

TEST_F(PoseProgram, ARecordingWithoutSkeletonsBecomesPosesWithinItsBitRateAndReadsBack) {
  ASSERT_EQ(
      run("$T simulate -o dance --frames 0:15 --no-color && "
          "$T reconstruct dance --resolution 6 -o mesh.tmv && "
          "$T convert mesh.tmv --codec pose --bitrate 400k --repository ada.tmr -o pose.tmv && "
          "$T info pose.tmv --json > info.json && "
          "$T convert pose.tmv --frames 14:15 -o cut.tmv && $T convert cut.tmv -o pose.ply && "
          "$T convert mesh.tmv --frames 14:15 -o mesh.ply && "
          "$T distance pose.ply mesh.ply --report distance.json"),
      0)
      << err;
  const nlohmann::json info = json("info.json");
  EXPECT_EQ(info["frames"], 15);
  EXPECT_LE(info["bits_per_second"], 400'000);
  EXPECT_EQ(info["performers"][0]["track"], "pose");
  EXPECT_LE(info["performers"][0]["mean_pose_bytes"], 80);
  // A voxel.
  EXPECT_LT(json("distance.json")["rms"], 0.016);

  const std::string meshes = slurp(folder / "mesh.tmv");
  EXPECT_EQ(run("$T convert mesh.tmv --codec pose -o mesh.tmv"), 1);
  EXPECT_EQ(slurp(folder / "mesh.tmv"), meshes);
  EXPECT_EQ(run("$T convert mesh.tmv --codec pose --repository same.tmv -o same.tmv"), 2);

  expect_to_outlive_failures(
      "$T convert mesh.tmv --codec pose --bitrate 400k --repository ada.tmr -o pose.tmv",
      "ada.tmr pose.tmv");

  spill(folder / "ada.tmr", slurp(folder / "ada.tmr").substr(0, 900));
  EXPECT_EQ(run("$T convert dance --frames 0:1 --codec pose --repository ada.tmr -o again.tmv"), 0)
      << err;
  EXPECT_THAT(err, HasSubstr("ada.tmr is cut off or damaged"));
  EXPECT_EQ(slurp(folder / "ada.tmr").size(), 900U);

  EXPECT_EQ(run("$T convert mesh.tmv --codec pose --bitrate 20k -o no.tmv"), 1);
  EXPECT_THAT(err, HasSubstr("at least 31k"));
  EXPECT_EQ(run("$T convert pose.tmv --codec pose -o no.tmv"), 1);
  EXPECT_THAT(err, HasSubstr("pose.tmv holds no captured meshes"));
}

TEST_F(PoseProgram, RefusesWhatIsNoPersonAndLeavesNothingBehind) {
  EXPECT_EQ(run("$T convert take --codec pose -o no.tmv"), 1);
  EXPECT_THAT(err, HasSubstr("take: no person was found"));
  EXPECT_EQ(run("$T convert take --codec pose -o no.glb"), 2);
  EXPECT_EQ(run("$T convert take --repository ada.tmr -o no.tmv"), 2);
  EXPECT_EQ(run("ls -A | grep -c no"), 1) << out;
}

}  // namespace

}  // namespace telemesh
