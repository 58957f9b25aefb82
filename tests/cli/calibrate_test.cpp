#include "program.h"

namespace telemesh {
namespace {

TEST_F(Program, CalibrateRepairsTheRigThatInfoWarnsOfAndKeepsTheRest) {
  ASSERT_EQ(run("$T simulate -o dance --no-color --frames 0:3 --fps 1"), 0) << err;
  const nlohmann::json truth = json("dance/rig.json");
  nlohmann::json rig = truth;
  rig["studio"] = "attic";
  rig["cameras"][1]["serial"] = "0042";
  rig["cameras"][1]["world_from_depth"][1][3] = 1.28;
  spill(folder / "dance/rig.json", rig.dump());
  EXPECT_EQ(run("$T info dance"), 0);
  EXPECT_THAT(out, mentions("warning: cam1 disagrees"));

  EXPECT_EQ(run("$T calibrate dance --from person -o dance/rig.json"), 1);
  EXPECT_THAT(err, mentions("dance/rig.json", "--overwrite"));
  EXPECT_EQ(json("dance/rig.json"), rig);

  ASSERT_EQ(run("$T calibrate dance --from person -o dance/rig.json --overwrite --report r.json"),
            0)
      << err;
  EXPECT_THAT(out, mentions("kept", "moved by"));
  const nlohmann::json repaired = json("dance/rig.json");
  EXPECT_EQ(repaired["studio"], "attic");
  EXPECT_EQ(repaired["cameras"][1]["serial"], "0042");
  EXPECT_EQ(repaired["cameras"][0], truth["cameras"][0]);
  EXPECT_NEAR(repaired["cameras"][1]["world_from_depth"][1][3].get<double>(), 1.2, 0.01);
  EXPECT_NEAR(json("r.json")["cameras"][1]["moved_mm"].get<double>(), 80, 10);
  EXPECT_LT(json("r.json")["cameras"][1]["residual_mm"].get<double>(), 3);
  EXPECT_TRUE(decode_color(slurp(folder / "dance/rig.overlay.png")));
  EXPECT_EQ(run("$T info dance"), 0);
  EXPECT_THAT(out, testing::Not(mentions("warning")));
}

TEST_F(Program, CalibrateRefusesWithAPictureAndLeavesTheOldRig) {
  spill(folder / "old.json", "precious");
  EXPECT_EQ(run("$T calibrate take --from person --fresh --frames 1 -o old.json --overwrite"), 1);
  EXPECT_THAT(err, mentions("no rig was written", "old.overlay.png"));
  EXPECT_EQ(slurp(folder / "old.json"), "precious");
  EXPECT_TRUE(decode_color(slurp(folder / "old.overlay.png")));
  EXPECT_FALSE(has_partial_files());
  EXPECT_EQ(run("$T calibrate take --from stars -o new.json"), 2);
  EXPECT_EQ(run("$T calibrate take --from person -o new.txt"), 2);
}

}  // namespace
}  // namespace telemesh
