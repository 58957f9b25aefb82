#include <gmock/gmock.h>

#include "program.h"
#include "support/made_walk.h"

namespace telemesh {
namespace {

struct Writer {
  const char* line;
  const char* output;
  /// What it writes, if that is more or other than `output`.
  const char* files = output;

  friend std::ostream& operator<<(std::ostream& stream, const Writer& writer) {
    return stream << writer.line << " to " << writer.output;
  }
};

class LostWork : public Program, public testing::WithParamInterface<Writer> {};

TEST_P(LostWork, AnEarlierOutputOutlivesAKillAndAFullDisk) {
  const auto [line, output, files] = GetParam();
  spill(folder / "walk.bvh", MadeWalk().bvh());
  const std::string command = fmt::format("$T {} -o {}", line, output);
  ASSERT_EQ(
      run(fmt::format("cp '{}'/ball-v1.tmv '{}'/bar-v1.tmv . && $T loop walk.bvh -o doll.glb && {}",
                      golden_file("").string(), golden_file("").string(), command)),
      0)
      << err;
  expect_to_outlive_failures(command, files);
}

INSTANTIATE_TEST_SUITE_P(
    Commands, LostWork,
    testing::Values(
        Writer{"reconstruct take -r 5", "a.glb"}, Writer{"reconstruct take -r 5", "a.tmv"},
        Writer{"reconstruct take -r 5 --frames 1", "a.obj", "a*"},
        Writer{"reconstruct take -r 5", "frames/%06d.ply", "frames"},
        Writer{"demo take -r 5", "out"},
        Writer{"evaluate take -r 5 --report a.json", "a.csv", "a.json"},
        Writer{"convert ball-v1.tmv", "a.html"}, Writer{"convert ball-v1.tmv", "a.usdz"},
        Writer{"convert bar-v1.tmv", "a.glb"}, Writer{"convert walk.bvh", "a.trc"},
        Writer{"convert take --overwrite", "a.json"}, Writer{"render doll.glb", "a.png"},
        Writer{"render doll.glb --size 64x64", "a.mp4"},
        Writer{"evaluate take -r 5 --held-out cam1", "a.html"},
        Writer{"retarget walk.bvh doll.glb", "a.glb"},
        Writer{"spectral doll.glb --harmonics 10", "a.tmv"},
        Writer{"distance doll.glb doll.glb", "a.ply"},
        Writer{"match walk.bvh --picture a.png --picture a.html", "a.json", "a.json a.png a.html"},
        Writer{"loop walk.bvh", "a.bvh"}, Writer{"graph walk.bvh", "a.tmv"},
        Writer{"import take/cam0 take/cam1 --intrinsics 100,100,50,50 --depth-unit 0.0001 --sync "
               "timestamps --overwrite",
               "imported"},
        Writer{"simulate --no-color --frames 0:1 --overwrite", "dance"}));

TEST_F(Program, AnEarlierMotionOutlivesAKillAndAFullDisk) {
  ASSERT_EQ(run("$T simulate -o dance --frames 0:3 --keypoints --no-color"), 0) << err;
  for (const std::string command :
       {"$T triangulate dance -o m.csv", "$T track dance -o m.csv -o m.bvh --angles m.png"}) {
    ASSERT_EQ(run(command + " && rm -f .*.partial"), 0) << err;
    expect_to_outlive_failures(command, "m.*");
  }
}

TEST_F(Program, AnEarlierOutputOutlivesAFailureWithTheSecond) {
  spill(folder / "walk.bvh", MadeWalk{.seconds = 2}.bvh());
  ASSERT_EQ(run("$T loop walk.bvh -o doll.glb && ln -s /dev/full full.html"), 0) << err;
  for (const auto& [line, output] :
       {std::pair("spectral doll.glb --frames 0:2 --harmonics 10 -o a.tmv --plots", "a.tmv"),
        {"evaluate take -r 5 --frames 1 -o a.csv -o", "a.csv"},
        {"match walk.bvh -o a.json --picture", "a.json"}}) {
    spill(folder / output, "earlier");
    EXPECT_EQ(run(fmt::format("$T {} full.html", line)), 1) << line;
    EXPECT_THAT(err, mentions("full.html", "No space"));
    EXPECT_TRUE(slurp(folder / output) == "earlier") << line;
  }
}

TEST_F(Program, EarlierSheetsAndTokensOutliveAKillAndAFullDisk) {
  const std::string sheets = "$T calibrate --from board --sheets a.pdf";
  ASSERT_EQ(run(sheets), 0) << err;
  expect_to_outlive_failures(sheets, "a.pdf");

  nlohmann::json tokens;
  for (int room = 0; room < 100; ++room)
    tokens["rooms"][std::to_string(room)] = {{"view", "a"}, {"send", "b"}};
  spill(folder / "tokens.json", tokens.dump());
  expect_to_outlive_failures("rm -f .*.partial; $T serve --port 0 --room new --tokens tokens.json",
                             "tokens.json");
}

}  // namespace
}  // namespace telemesh
