#include "program.h"
#include "support/ball_take.h"
#include "support/made_models.h"
#include "support/painted_square.h"
#include "support/quartered_model.h"
#include "support/tiny_character.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/model_writer.h"

namespace telemesh {

namespace {

/// Has "torus.obj", with its library and its texture, and no take.
class ModelCommands : public Program {
 protected:
  void SetUp() override { write_model(folder / "torus.obj", torus); }

  Model model_in(std::string_view name) const {
    std::vector<std::string> warnings;
    return read_model(folder / name, warnings);
  }

  /// Makes "ball.tmv": four frames, with sound.
  void record_ball() {
    write_ball_take(folder / "take", 4);
    ASSERT_EQ(run("$T reconstruct take -r 5 -o ball.tmv"), 0) << err;
  }

  Model torus = quartered(bumpy_torus(24, 12));
};

TEST_F(ModelCommands, EachCodecKeepsTheErrorTheOrderAndTheTexture) {
  for (const std::string codec : {"qbcr", "sva", "tfan"}) {
    ASSERT_EQ(run("$T convert torus.obj --codec " + codec +
                  " --max-error 0.002 --keep-order -o a.tmv && "
                  "$T convert a.tmv -o back.obj && $T distance torus.obj a.tmv --samples 2000 "
                  "--report d.json"),
              0)
        << err;
    EXPECT_LE(json("d.json")["hausdorff"], 0.002);
    EXPECT_GT(json("d.json")["hausdorff"], 0.0002);
    EXPECT_EQ(model_in("back.obj").triangles, torus.triangles);
    EXPECT_EQ(model_in("back.obj").images.at(0).bytes, torus.images[0].bytes);
  }
}

TEST_F(ModelCommands, ContradictionsAreUsageErrors) {
  for (const std::string options :
       {"--codec draco -o a.tmv", "--codec tfan -o a.glb", "--codec zip -o a.tmv",
        "--bits 12 --max-error 0.1 -o a.tmv", "--bits 40 -o a.tmv",
        "--codec qbcr --prediction xor -o a.tmv", "--codec draco --binarization bpc -o a.glb",
        "--uv-bits 10 -o a.ply", "--keep-order --max-triangles 99 -o a.tmv",
        "--max-triangles 0 -o a.glb", "--bitrate 1M -o a.tmv", "--color h264 -o a.tmv",
        "-o a.fbx"}) {
    EXPECT_EQ(run("$T convert torus.obj " + options), 2) << options << err;
  }
  EXPECT_EQ(run("ls a.*"), 2) << out;
}

TEST_F(ModelCommands, AnInputAndItsFilesAreNeverReplaced) {
  ASSERT_EQ(
      run("cp torus.obj copy.obj && ln -s copy.obj link.obj && cksum torus* copy.obj > before"), 0);
  for (const std::string line : {"convert copy.obj -o ./link.obj", "convert copy.obj -o torus.obj",
                                 "distance copy.obj torus.obj -o torus.obj",
                                 "convert copy.obj -o a.glb --report link.obj"}) {
    EXPECT_EQ(run("$T " + line), 1) << line;
    EXPECT_THAT(err, mentions("is an input too"));
  }
  EXPECT_EQ(run("$T convert copy.obj --max-triangles 20 -o copy.obj"), 1);
  EXPECT_EQ(run("cksum torus* copy.obj | cmp - before"), 0);
  EXPECT_EQ(run("$T convert copy.obj -o copy.obj && $T info copy.obj"), 0) << err;
  EXPECT_FALSE(has_partial_files());
}

TEST_F(ModelCommands, ABadFileAmongSeveralIsRefusedAndMergedModelsAreWarnedOf) {
  spill(folder / "bad.obj", "v 0 0 0\nf 1 2 3\n");
  EXPECT_EQ(run("$T convert torus.obj bad.obj -o a.glb"), 1);
  EXPECT_THAT(err, mentions("bad.obj"));
  EXPECT_FALSE(std::filesystem::exists(folder / "a.glb"));
  ASSERT_EQ(run("$T convert torus.obj -o a.tmv && $T convert a.tmv a.tmv -o a.glb"), 0) << err;
  EXPECT_THAT(err, mentions("one unlit mesh"));
}

TEST_F(ModelCommands, UnitsAndUpAxesAreAppliedAndLossesAreNamed) {
  spill(folder / "mast.obj", "v 0 0 0\nv 100 0 0\nv 0 0 2000\nf 1 2 3\n");
  ASSERT_EQ(run("$T convert mast.obj --unit mm --up z -o mast.glb && $T convert torus.obj -o a.stl "
                "--report r.json"),
            0)
      << err;
  EXPECT_LT(
      (bounding_box(model_in("mast.glb").positions).max() - Eigen::Vector3f(0.1F, 2, 0)).norm(),
      1e-6);
  EXPECT_THAT(err, mentions("a.stl cannot hold the textures"));
  EXPECT_EQ(json("r.json")["left_out"][0], "the textures");
  EXPECT_EQ(json("r.json")["triangles"], torus.triangles.size());
}

TEST_F(ModelCommands, ASequenceIsTrimmedAndMeasuredFrameByFrame) {
  for (int n = 0; n < 4; ++n)
    write_model(folder / fmt::format("in/{}.ply", n), painted_square(static_cast<float>(n), {}));
  ASSERT_EQ(run("$T convert in/?.ply -o all.tmv && $T convert all.tmv --frames 1:3 -o cut.glb && "
                "$T convert in --frames 1:3 -o out/%06d.dae && $T convert in -o m_%06d.tmv && $T "
                "info m_000003.tmv && $T distance cut.glb out --samples "
                "500 --report same.json && "
                "$T distance in/0.ply in --samples 500 --report far.json"),
            0)
      << err;
  EXPECT_EQ(json("same.json")["frames"].size(), 2U);
  EXPECT_LT(json("same.json")["hausdorff"], 1e-3);
  EXPECT_NEAR(json("far.json")["frames"][2]["hausdorff"], 2, 1e-6);
  EXPECT_NEAR(json("far.json")["relative"]["hausdorff"], 3 / std::sqrt(2.0), 1e-6);
}

TEST_F(ModelCommands, TheErrorMeshIsBlueWhereTheSurfacesMeetAndRedWhereTheyAreFarthest) {
  spill(folder / "a.obj", "v 0 0 0\nv 1 0 0.5\nv 0 1 0.25\nf 1 2 3\n");
  spill(folder / "floor.obj", "v -1 -1 0\nv 5 -1 0\nv -1 5 0\nf 1 2 3\n");
  ASSERT_EQ(run("$T distance a.obj floor.obj --samples 500 -o error.ply"), 0) << err;
  EXPECT_THAT(out, mentions("Hausdorff", "red is 0.5 m"));
  EXPECT_EQ(model_in("error.ply").colors.values,
            (std::vector<Eigen::Vector4f>{{0, 0, 1, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}}));
}

TEST_F(ModelCommands, KhronosValidatorAcceptsSkinsAndCompression) {
  spill(folder / "my skin.png", quartered_png(8));
  spill(folder / "tiny.glb", TinyCharacter().glb());
  ASSERT_EQ(run("$T convert tiny.glb -o a.glb && $T convert tiny.glb --codec draco -o b.glb && "
                "$T convert torus.obj --codec meshopt -o c.glb && for f in a b c; do node -e "
                "\"require('" TELEMESH_SOURCE_DIR "/tests/validator/node_modules/gltf-validator')"
                ".validateBytes(fs.readFileSync('$f.glb')).then(r => "
                "console.log(JSON.stringify(r)))\" > $f.json; done"),
            0)
      << err;
  for (const char* name : {"a.json", "b.json", "c.json"})
    EXPECT_EQ(json(name)["issues"]["numErrors"], 0) << json(name);
}

TEST_F(ModelCommands, AssimpFindsTheFacesAndTheTexture) {
  if (run("command -v assimp") != 0) GTEST_SKIP() << "needs assimp, of Debian's assimp-utils";
  for (const std::string name : {"a.obj", "a.ply", "a.gltf", "a.dae", "a.x3d"}) {
    ASSERT_EQ(run(fmt::format("$T convert torus.obj -o {0} && assimp info {0}", name)), 0)
        << name << out;
    EXPECT_THAT(out, testing::ContainsRegex("Faces: +576\n")) << name;
    EXPECT_THAT(out, mentions("_texture0.png")) << name;
  }
  write_model(folder / "large.ply", bumpy_torus(300, 250));
  ASSERT_EQ(run("$T convert large.ply --codec draco -o a.glb && assimp info a.glb -r"), 0)
      << out << err;
  EXPECT_THAT(out, testing::ContainsRegex("Faces: +150000\n"));
}

TEST_F(ModelCommands, ACaptureIsTrimmedAndSimplifiedWithItsColoursAndSound) {
  record_ball();
  ASSERT_EQ(run("$T convert ball.tmv --frames 2 -o full.glb && $T convert ball.tmv --frames 2 "
                "--max-triangles 400 -o light.glb && "
                "$T convert ball.tmv --frames 1:4 --max-triangles 400 -o a.usda && "
                "$T convert ball.tmv --frames 1:4 -o a.wav && cmp a.wav a_usda_sound.wav && "
                "$T convert ball.tmv --frames 2:4 --codec tfan -o models.tmv && $T convert "
                "models.tmv -o b.wav"),
            0)
      << err;
  EXPECT_LE(model_in("light.glb").triangles.size(), 400U);
  EXPECT_LT(share_looking_different(model_in("full.glb"), model_in("light.glb")), 0.02);
  EXPECT_THAT(slurp(folder / "a.usda"),
              mentions("endTimeCode = 2", "@./a_usda_sound.wav@", "@./a_usda_texture2.jpg@"));
}

TEST_F(ModelCommands, OpenUsdAcceptsStillsCloudsAndClips) {
  if (run("command -v usdchecker") != 0)
    GTEST_SKIP() << "needs OpenUSD's usdchecker: run scripts/check-usd";
  record_ball();
  spill(folder / "cloud.obj", "v 0 0 0 1 0 0\nv 1 1 1 0 1 0\n");
  for (const std::string input : {"torus.obj", "cloud.obj", "ball.tmv"}) {
    for (const char* name : {"a.usd", "'é @1.usdz'"})
      EXPECT_EQ(run(fmt::format("$T convert {0} -o {1} && usdchecker {1} && usdcat {1} -o a.usdc",
                                input, name)),
                0)
          << input << out << err;
  }
}

}  // namespace

}  // namespace telemesh
