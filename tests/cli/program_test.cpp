#include "program.h"

namespace telemesh {
namespace {

namespace fs = std::filesystem;

TEST_F(Program, TheGlbPassesKhronosValidatorStillAndAnimated) {
  const std::string validator = TELEMESH_SOURCE_DIR "/tests/validator";
  ASSERT_EQ(run("$T reconstruct take -r 5 -o moving.glb && $T reconstruct take -r 5 --frames 2:3 "
                "-o still.glb &&"
                "$T reconstruct take -r 5 --color none -o clay.glb && $T reconstruct take -r 5 "
                "--color vertex -o vertex.glb"),
            0)
      << err;
  for (const std::string name : {"moving", "still", "clay", "vertex"}) {
    ASSERT_EQ(
        run(fmt::format(
            "node -e "
            "\"require('{}/node_modules/gltf-validator').validateBytes(fs.readFileSync('{}.glb'))"
            ".then(r => console.log(JSON.stringify(r)))\"",
            validator, name)),
        0)
        << err;
    EXPECT_EQ(json("stdout")["issues"]["numErrors"], 0) << out;
    EXPECT_EQ(json("stdout")["issues"]["numWarnings"], 0) << out;
    EXPECT_EQ(json("stdout")["info"]["animationCount"], name == "still" ? 0 : 1);
  }
}

TEST_F(Program, AFrameHasTheSameBytesAloneAndOnAnyNumberOfThreads) {
  ASSERT_EQ(run("$T reconstruct take -r 6 -o all/%06d.glb --report r.json &&"
                "$T reconstruct take -r 6 --threads 1 --frames 4 -o one/%06d.glb"),
            0)
      << err;
  EXPECT_TRUE(slurp(folder / "all/000004.glb") == slurp(folder / "one/000004.glb"));
  const nlohmann::json frame = json("r.json")["frames"].at(2);
  EXPECT_EQ(frame["triangles"], 2 * frame["vertices"].get<int>() - 4)
      << "Euler's formula for a sphere";
  EXPECT_GE(frame["geometry_ms"], frame["stages_ms"].at("integration"));
}

TEST_F(Program, OneBadFrameIsReportedAndSkipped) {
  spill(folder / "take/cam1/depth/000002.png",
        slurp(folder / "take/cam1/depth/000002.png").substr(0, 300));
  EXPECT_EQ(run("$T reconstruct take -r 5 -o m_%06d.ply"), 0);
  EXPECT_THAT(err, mentions("frame 2 is skipped", "cam1/depth/000002.png", "cut off"));
  EXPECT_TRUE(fs::exists(folder / "m_000004.ply") && !fs::exists(folder / "m_000002.ply"));
  EXPECT_EQ(run("$T reconstruct take -r 5 --frames 2:3 -o m.ply"), 1);
  EXPECT_EQ(run("$T info take"), 1);
  EXPECT_THAT(out, mentions("problem", "cam1/depth/000002.png"));
}

TEST_F(Program, AFailedOrInterruptedRunLeavesTheEarlierOutputWhole) {
  spill(folder / "out.glb", "earlier");
  EXPECT_EQ(run("ulimit -f 20; $T reconstruct take -r 5 -o out.glb"), 1);
  EXPECT_THAT(err, mentions("out.glb", "disk is full"));
  EXPECT_EQ(run("$T reconstruct take -r 8 -o out.glb & until ls .*.partial || ! kill -0 $!; do "
                "sleep 0.01; done; kill $!; wait $!"),
            143);
  EXPECT_EQ(slurp(folder / "out.glb"), "earlier");
  EXPECT_FALSE(has_partial_files());
}

TEST_F(Program, BadUsageIsTwoAndBadInputIsOneEachWithItsCause) {
  write_mesh(folder / "far.ply", facing_rectangle(500, 500, 600, 600, 0));
  fs::copy(folder / "take", folder / "loose", fs::copy_options::recursive);
  ASSERT_EQ(run("sed -i s/world_from_depth/pose/ loose/rig.json"), 0);
  ASSERT_EQ(run("cp -r take far && sed -i '0,/0.0001/s//0.001/' far/rig.json && cp -r take bare && "
                "rm bare/cam2/depth/*"),
            0);
  const std::vector<std::tuple<std::string, int, std::string>> cases = {
      {"reconstruct take", 2, "--output"},
      {"reconstruct take -o a.xyz", 2, ".glb"},
      {"reconstruct take -o a.glb --resolution 9", 2, "5 to 8"},
      {"reconstruct take -o a.glb --method magic", 2, "fourier"},
      {"reconstruct take -o a.glb --bounds 1,2,3", 2, "six numbers"},
      {"rebuild", 2, "rebuild"},
      {"reconstruct nowhere -o a.glb", 1, "nowhere does not exist"},
      {"reconstruct loose -o a.glb", 1, "loose/rig.json: cam0 is not calibrated"},
      {"reconstruct take -o a.glb --cameras cam9", 1, "no camera named \"cam9\""},
      {"reconstruct take -o a.glb --bounds -9,5,-9,9,9,9", 1, "take: the stage is empty"},
      {"reconstruct far -o a.glb", 1, "what cam0 measures is in no other camera's mask"},
      {"reconstruct bare -o a.glb", 1, "cam2 has no depth images"},
      {"reconstruct take -o a.ply", 1, "%06d"},
      {"evaluate take --held-out cam1 --cameras cam0,cam1", 1, "cam1 is both used and held out"},
      {"evaluate take --held-out cam9", 1, "no camera named \"cam9\""},
      {"evaluate take --held-out cam1 --mesh far.ply", 1, "sees far.ply"}};
  for (const auto& [arguments, status, cause] : cases) {
    EXPECT_EQ(run("$T " + arguments), status) << arguments;
    EXPECT_THAT(err, mentions("error: ", cause));
  }
  EXPECT_FALSE(fs::exists(folder / "a.glb") || has_partial_files());
}

TEST_F(Program, EvaluateWritesEveryFormatAndNamesStayText) {
  ASSERT_EQ(run("$T evaluate take -r 6 --held-out cam1 -o e.html -o e.csv --report e.json"), 0)
      << err;
  EXPECT_LT(json("e.json").at("vre"), 0.05);
  EXPECT_LT(json("e.json").at("median_mm"), 4);
  EXPECT_GT(json("e.json").at("wms3im"), 0.9);
  EXPECT_THAT(slurp(folder / "e.html"),
              mentions("=&#60;b&#62;é,4", "<svg", "data:image/jpeg;base64,/9j/"));
  EXPECT_THAT(slurp(folder / "e.html"), testing::Not(testing::HasSubstr("<b>")));
  EXPECT_THAT(slurp(folder / "e.csv"), mentions("\n4,cam1,1,", "\n4,\"'=<b>é,4\",0,"));
}

TEST_F(Program, RenderDrawsASheetAndAVideoAndInfoReadsWhatWasWritten) {
  ASSERT_EQ(run("$T reconstruct take -r 5 --frames 1 -o m.obj && $T render m.obj --size 64x48 "
                "--views 3 -o m.png &&"
                "$T render take --size 64x48 -o m.mp4 && $T info m.obj --json >info.json"),
            0)
      << err;
  const ColorImage sheet = *decode_color(slurp(folder / "m.png"));
  EXPECT_EQ(sheet.width(), 192);
  EXPECT_EQ(sheet.height(), 96);
  EXPECT_NEAR(sheet(32, 24)[2], 90, 8) << "the ball's paint at z = 0.3";
  EXPECT_THAT(slurp(folder / "m.mp4"), mentions("ftyp", "avc1", "mdat"));
  EXPECT_EQ(json("info.json")["closed"], true);
}

TEST_F(Program, TheDemoWritesAnAnimationAndAPicture) {
  ASSERT_EQ(run("$T demo --frames 30:32 -r 6 && $T info out/demo.glb --json >info.json"), 0) << err;
  EXPECT_THAT(out, mentions("splatting", "integration", "marching_cubes"));
  EXPECT_EQ(json("info.json")["closed_frames"], 2);
  EXPECT_TRUE(decode_color(slurp(folder / "out/demo.png")));
}

TEST_F(Program, AReportReplacesNoPartOfAnInputAndNoOutput) {
  const std::string rig = slurp(folder / "take/rig.json");
  for (const char* report : {"take/rig.json", "take/cam0/depth/000001.png", "new.ply"}) {
    EXPECT_EQ(
        run(fmt::format("$T reconstruct take -r 5 --frames 1 -o new.ply --report {}", report)), 1);
    EXPECT_THAT(err, testing::HasSubstr("Choose another --report"));
  }
  EXPECT_EQ(slurp(folder / "take/rig.json"), rig);
  EXPECT_EQ(run("$T info take --report take/r.json && $T info take --report take/r.json"), 0)
      << err;
}

}  // namespace
}  // namespace telemesh
