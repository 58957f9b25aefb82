#include <gmock/gmock.h>

#include "cli/program.h"
#include "support/child_process.h"
#include "support/face_trials.h"

namespace telemesh {
namespace {

/// Runs the program on "sitting": the built-in performer's bust, which turns.
class FaceProgram : public Program {
 protected:
  void SetUp() override {
    const FilmedBust filmed(builtin_bust(), {.frame_count = 3}, serial_executor());
    TakeWriter writer(folder / "sitting", {{filmed.camera}, ""});
    for (std::size_t n = 0; n < filmed.frames.size(); ++n)
      writer.write_frame(0, static_cast<int>(n), filmed.frames[n]);
    writer.commit();
  }
};

TEST_F(FaceProgram, WritesTheScanInEachFormatWithAPreview) {
  ASSERT_EQ(
      run("$T face sitting -o f.glb --report r.json && $T face sitting -o f.obj --no-preview && "
          "$T face sitting --greedy -o g.ply --no-preview && $T distance f.obj g.ply --report "
          "d.json"),
      0)
      << err;
  EXPECT_EQ(json("r.json")["used_frames"], 3);
  EXPECT_NEAR(json("r.json")["turn_deg"], 40, 2);
  EXPECT_NEAR(json("r.json")["distance_m"], 0.79, 0.02);
  EXPECT_LT(json("d.json")["rms"], 0.0001);
  EXPECT_EQ(decode_color(slurp(folder / "f-preview.png"))->width(), 1260);
  EXPECT_FALSE(std::filesystem::exists(folder / "g-preview.png"));
  validation_of("f.glb");
  expect_to_outlive_failures("$T face sitting -o f.glb", "f.glb f-preview.png");
}

TEST_F(FaceProgram, TheAvatarIsAnOrdinaryCharacterWhoseFileIsNeverReplaced) {
  ASSERT_EQ(
      run("$T face sitting --avatar builtin -o me.glb && $T retarget me.glb me.glb -o dance.glb"),
      0)
      << err;
  EXPECT_EQ(validation_of("me.glb")["info"]["hasSkins"], true);
  const std::string before = slurp(folder / "me.glb");
  EXPECT_EQ(run("$T face sitting --avatar me.glb -o ./me.glb"), 1);
  EXPECT_EQ(slurp(folder / "me.glb"), before);
  EXPECT_EQ(run("$T face sitting -o f.glb && $T face sitting --avatar f.glb -o x.glb"), 1);
  EXPECT_THAT(err, testing::HasSubstr("head bone"));
  EXPECT_FALSE(std::filesystem::exists(folder / "x.glb"));
  EXPECT_FALSE(has_partial_files());
}

TEST_F(FaceProgram, RealCharactersPassTheValidatorAndTakeAMotion) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* name : {"valid-man", "Sintel"}) {
    ASSERT_EQ(
        run(fmt::format(
            "D='{}' && $T face \"$D/takes/biwi-face\" --avatar \"$D/characters/{}.glb\" -o me.glb "
            "--no-preview && $T retarget \"$D/motion/cmu/141_16_wave.bvh\" me.glb -o wave.glb",
            real_data().string(), name)),
        0)
        << err;
    validation_of("me.glb");
    validation_of("wave.glb");
  }
}

TEST_F(FaceProgram, ScansFromALiveNode) {
  ChildProcess master({TELEMESH_PROGRAM, "face", "--nodes", (folder / "shoot").string(), "--port",
                       "0", "--send-token", "0123456789abcdef0123", "--count", "3", "--seconds",
                       "1", "-o", (folder / "f.ply").string()});
  const std::string link = master.line_after("operate: ");
  const ChildProcess node({TELEMESH_PROGRAM, "node", link.substr(0, link.rfind('/')), "--token",
                           "0123456789abcdef0123", "--source", (folder / "sitting").string(),
                           "--folder", (folder / "node").string()});
  EXPECT_EQ(master.wait(), 0) << master.errors();
  EXPECT_THAT(master.output(), testing::HasSubstr("f.ply: a face of"));
}

}  // namespace
}  // namespace telemesh
