// What holds across commands: usage errors, idle options, reports, and care for a take.

#include <gmock/gmock.h>

#include "program.h"

namespace telemesh {
namespace {

class AllCommands : public Program {
 protected:
  void SetUp() override {
    Program::SetUp();
    for (const char* name : {"arm.bvh", "ball-v1.tmv", "doll-v1.tmr", "poses-v1.tmv"})
      std::filesystem::copy_file(golden_file(name), folder / name);
  }
};

TEST_F(AllCommands, SpareTheFilesOfTheTakeThatTheyRead) {
  const std::string checksums = "find take -type f | sort | xargs cksum";
  run(checksums);
  const std::string before = out;
  for (const char* command :
       {"evaluate take -r 5 -o take/rig.json", "render take -o take/cam0/depth/000001.png",
        "render take/rig.json -o take/cam0/color/%06d.png",
        "track take -o take/cam0/timestamps.csv", "track take -o take/cam0/no_color.csv",
        "info take --report take/cam0/depth/000009.png",
        "track take -o a.csv --overlay take/cam1/depth/000009.png"}) {
    EXPECT_EQ(run(fmt::format("$T {}", command)), 1) << command;
    EXPECT_THAT(err, mentions("Choose another output")) << command;
  }
  run(checksums);
  EXPECT_EQ(out, before);
  EXPECT_EQ(run("$T render take -r 5 --size 32 -o take/cam0/sheet.png"), 0) << err;
  EXPECT_EQ(run("mv take/rig.json take/Rig.JSON && $T evaluate take -r 5 -o take/Rig.JSON"), 1);
  EXPECT_THAT(err, mentions("Choose another output"));
}

TEST_F(AllCommands, ReplaceOnlyAReportWithAReport) {
  spill(folder / "a.gltf", R"({"asset": {}})");
  EXPECT_EQ(run("$T info arm.bvh --report a.gltf"), 1);
  EXPECT_EQ(slurp(folder / "a.gltf"), R"({"asset": {}})");
  EXPECT_EQ(run("$T info arm.bvh --report figures && $T info arm.bvh --report figures"), 0) << err;
  EXPECT_EQ(run("$T info arm.bvh --report -"), 0) << err;
  EXPECT_EQ(json("stdout"), json("figures"));
}

TEST_F(AllCommands, SpareARigOrTokensThatTheyDoNotRead) {
  for (const char* name : {"take-v1/rig.json", "tokens-v1.json", "bone-map-v1.json"}) {
    const std::string before = slurp(golden_file(name));
    spill(folder / "a.json", before);
    for (const char* command : {"info arm.bvh --report", "match arm.bvh -o", "evaluate take -o"}) {
      EXPECT_EQ(run(fmt::format("$T {} a.json", command)), 1) << command;
      EXPECT_THAT(err, mentions("a.json", "would be lost")) << command;
    }
    EXPECT_EQ(slurp(folder / "a.json"), before);
  }
}

TEST_F(AllCommands, CallAWrongExtensionAUsageError) {
  for (const char* command :
       {"reconstruct take", "convert take", "render take", "track take", "evaluate take",
        "loop arm.bvh", "graph arm.bvh", "match arm.bvh", "face take"}) {
    EXPECT_EQ(run(fmt::format("$T {} -o a.xyz", command)), 2) << command;
    EXPECT_THAT(err, mentions("error: --output: a.xyz must end in")) << command;
  }
}

TEST_F(AllCommands, SayThatAnInputDoesNotExist) {
  for (const char* command :
       {"match nope -o a.json", "loop nope -o a.bvh", "triangulate nope -o a.csv",
        "convert nope -o a.json", "convert nope -o a.bvh", "render nope -o a.png"}) {
    EXPECT_EQ(run(fmt::format("$T {}", command)), 1) << command;
    EXPECT_THAT(err, mentions("nope does not exist")) << command;
  }
}

TEST_F(AllCommands, NameASlipInPlainWords) {
  for (const auto& [line, message] :
       {std::pair("reconstrct take",
                  "There is no command \"reconstrct\". Did you mean reconstruct?\n"),
        {"render take -o a.png --veiws 2", "render has no option --veiws. Did you mean --views?\n"},
        {"render take -o a.png --zebra=secret", "render has no option --zebra.\n"},
        {"render take -o a.png --send-token:secret", "render has no option --send-token.\n"},
        {"render take -o a.png nats://me:secret@a",
         "There are too many arguments: nats://***@a.\n"},
        {"render take a b -o a.png", "There are too many arguments: a b.\n"},
        {"render take -o a.png -o b.png", "--output is given more than once.\n"},
        {"render take -o a.png --views", "--views needs a value.\n"},
        {"render take", "--output is required.\n"}}) {
    EXPECT_EQ(run(fmt::format("$T {}", line)), 2) << line;
    EXPECT_THAT(err, testing::StartsWith(fmt::format("error: {}", message)));
  }
}

TEST_F(AllCommands, WarnOfAnOptionThatChangesNothing) {
  // The last two have nothing to find in these files, and warn before they fail.
  for (const auto& [line, option, value, status] :
       {std::tuple("reconstruct take -r 5 --frames 1 -o m.ply", "--bits", "10", 0),
        {"reconstruct take -r 5 -o a.tmv", "--weight-power", "8", 0},
        {"evaluate take --frames 1 --mesh m.ply", "--resolution", "6", 0},
        {"convert m.ply -o m.stl", "--person", "1", 0},
        {"convert take --overwrite -o rig.json", "--bitrate", "1M", 0},
        {"convert ball-v1.tmv -o a.tmv", "--unit", "mm", 0},
        {"convert ball-v1.tmv -o a.ply --frames 0:1", "--bitrate", "1M", 0},
        {"render ball-v1.tmv -o a.png --size 32", "--resolution", "5", 0},
        {"calibrate --from board --sheets a.pdf", "--fresh", "", 0},
        {"loop arm.bvh -o a.bvh", "--fps", "10", 1},
        {"face take -o a.glb", "--max-connections", "2", 1}}) {
    ASSERT_EQ(run(fmt::format("$T {}", line)), status) << line << err;
    EXPECT_THAT(err, testing::Not(mentions("changes nothing"))) << line;
    ASSERT_EQ(run(fmt::format("$T {} {} {} -q", line, option, value)), status) << line << err;
    EXPECT_THAT(err, mentions(fmt::format("warning: {} changes nothing", option))) << line;
  }
}

TEST_F(AllCommands, ReconstructATakeAtTheResolutionGiven) {
  ASSERT_EQ(run("$T reconstruct take -r 5 --frames 1 -o own.ply"), 0) << err;
  ASSERT_EQ(run("$T convert take -r 5 --frames 1 -o converted.ply"), 0) << err;
  EXPECT_EQ(slurp(folder / "converted.ply").size(), slurp(folder / "own.ply").size());
  ASSERT_EQ(run("$T distance take own.ply -r 5 --frames 1 --report r.json"), 0) << err;
  EXPECT_LT(json("r.json")["hausdorff"], 1e-5);
}

TEST_F(AllCommands, InfoKnowsAnEmptyShardAndARepository) {
  ASSERT_EQ(run("$T reconstruct take -r 5 --shard 3/4 -o part.tmv"), 0) << err;
  ASSERT_EQ(run("$T info part.tmv --report r.json"), 0) << err;
  EXPECT_EQ(json("r.json")["shard"], "3/4");
  EXPECT_EQ(json("r.json")["frames"], 0);
  ASSERT_EQ(run("$T info doll-v1.tmr --report r.json"), 0) << err;
  EXPECT_EQ(json("r.json")["people"], 1);
}

TEST_F(AllCommands, TakeTheSkeletonsOfARecordingAsAMotion) {
  ASSERT_EQ(run("$T info poses-v1.tmv --report in.json"), 0) << err;
  ASSERT_EQ(run("$T convert poses-v1.tmv -o a.csv --report out.json"), 0) << err;
  EXPECT_EQ(json("out.json")["frames"], json("in.json")["frames"]);
  EXPECT_EQ(run("$T convert poses-v1.tmv -o a.bvh && $T info a.bvh"), 0) << err;
  EXPECT_EQ(run("$T convert ball-v1.tmv -o a.bvh"), 1);
  EXPECT_THAT(err, mentions("ball-v1.tmv", "nobody"));
  EXPECT_EQ(run(fmt::format("$T convert '{}' -o a.bvh", golden_file("graph-v1.tmv").string())), 1);
  EXPECT_THAT(err, mentions("motion graph", "--length"));
}

}  // namespace
}  // namespace telemesh
