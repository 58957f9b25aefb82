#include "program.h"

namespace telemesh {
namespace {

TEST_F(Program, ImportTakesPosesFromAnotherProgramsFileAndOverwritesNothingUnasked) {
  ASSERT_EQ(run("$T convert take -o Calib.toml && mkdir shoot && cp -r take/cam0 take/cam1 "
                "take/cam2 take/cam3 shoot && "
                "$T import shoot/cam* --calibration Calib.toml --depth-unit 0.0001 --sync "
                "timestamps -o imported && "
                "$T reconstruct imported -r 5 --frames 0 -o ball.ply && $T info ball.ply --json "
                ">ball.json"),
            0)
      << err;
  // The ball's radius is 0.3 m.
  EXPECT_NEAR(json("ball.json")["volume"].get<double>(), 0.113, 0.006);
  EXPECT_EQ(run("$T import shoot/cam* --calibration Calib.toml --depth-unit 0.0001 --sync "
                "timestamps -o imported"),
            1);
  EXPECT_THAT(err, mentions("imported", "--overwrite"));
  EXPECT_EQ(run("$T convert take -o Calib.toml"), 1);
  EXPECT_THAT(err, mentions("Calib.toml", "--overwrite"));
}

}  // namespace

}  // namespace telemesh
