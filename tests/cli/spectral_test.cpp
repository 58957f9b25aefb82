#include <fmt/format.h>

#include "program.h"
#include "support/bending_bar.h"
#include "support/child_process.h"
#include "support/tiny_character.h"
#include "telemesh/io/model_reader.h"

namespace telemesh {
namespace {

/// A folder with "bar", six frames of a bar that bends.
class SpectralProgram : public Program {
 protected:
  void SetUp() override {
    std::filesystem::create_directory(folder / "bar");
    for (int number = 0; number < 6; ++number)
      write_bar(fmt::format("bar/{:02}.obj", number), shape_at(static_cast<float>(number)),
                bar.triangles);
  }

  [[nodiscard]] std::vector<Eigen::Vector3f> shape_at(float number) const {
    return twisted_and_bent(bar.positions, 0, 0.1F * number);
  }

  void write_bar(const std::string& name, std::span<const Eigen::Vector3f> positions,
                 std::span<const Triangle> triangles) {
    std::string text;
    for (const Eigen::Vector3f& p : positions)
      text += fmt::format("v {} {} {}\n", p.x(), p.y(), p.z());
    for (const auto& [a, b, c] : triangles)
      text += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
    spill(folder / name, text);
  }

  Model model_in(const std::string& name) {
    std::vector<std::string> warnings;
    return read_model(folder / name, warnings);
  }

  Model bar = square_bar(4, 24);
};

TEST_F(SpectralProgram, ReportsWhatOtherCommandsThenRead) {
  ASSERT_EQ(
      run("$T spectral bar -o a.tmv --harmonics 12 --max-error 0.001 --plots plots.html --report "
          "r.json && $T convert a.tmv --frames 3:6 -o b.tmv && $T convert b.tmv -o b_%d.ply"),
      0)
      << err;
  const float miss = farthest_apart(model_in("b_4.ply").positions, shape_at(4));
  EXPECT_LE(miss, 0.001F);
  EXPECT_NEAR(json("r.json")["frames"][4]["max_error"].get<double>(), miss, 1e-6);
  EXPECT_EQ(json("r.json")["sweep"].back()["harmonics"], 24);
  EXPECT_THAT(slurp(folder / "plots.html"), mentions("<svg", "Bandwidth", "Decoding"));
  ASSERT_EQ(run("$T info b.tmv && $T render a.tmv -o a.png --size 64x64 && $T render bar/00.obj "
                "--harmonic 1 -o h.png --size 64x64"),
            0)
      << err;
  EXPECT_THAT(out, mentions("spectral", "skinning"));
}

TEST_F(SpectralProgram, PutsFramesBetweenOthers) {
  ASSERT_EQ(run("$T spectral bar -o a.tmv --harmonics 12 --in-between 1 && $T convert a.tmv "
                "--frames 7 -o b.ply"),
            0)
      << err;
  EXPECT_LT(farthest_apart(model_in("b.ply").positions, shape_at(3.5F)), 0.005F);
}

TEST_F(SpectralProgram, PlaysAGltfsSkinAndItsMorphTargets) {
  spill(folder / "skin.glb", TinyCharacter().glb());
  // The target is the positions themselves, and the weights are the times.
  spill(folder / "morph.glb",
        TinyCharacter()
            .with(R"("indices":7)", R"("indices":7,"targets":[{"POSITION":0}])")
            .with(R"("output":6)", R"("output":5)")
            .with(R"("node":0,"path":"translation")", R"("node":2,"path":"weights")")
            .with(R"(,"skin":0)", "")
            .glb());
  for (const auto& [name, corner] :
       {std::pair("skin", Eigen::Vector3f(1, 2, 0)), {"morph", {1.5F, 1.5F, 0}}}) {
    ASSERT_EQ(run(fmt::format("$T spectral {}.glb -o a.tmv --animation rise --fps 10 --max-error "
                              "0.001 && $T convert a.tmv --frames 5 -o a.ply",
                              name)),
              0)
        << err;
    EXPECT_LT((bounding_box(model_in("a.ply").positions).max() - corner).norm(), 0.002F) << name;
  }
  EXPECT_EQ(run("$T spectral skin.glb -o b.tmv --animation walk"), 1);
  EXPECT_THAT(err, mentions("no animation \"walk\"", "rise"));
}

TEST_F(SpectralProgram, MorphWeightsFollowTheirSpline) {
  // The weight goes from 0 to 1 with level tangents, so it is 3t² - 2t³.
  const std::array<float, 26> numbers = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1,
                                         0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
  spill(folder / "a.bin",
        std::string(reinterpret_cast<const char*>(numbers.data()), sizeof numbers));
  spill(folder / "a.gltf", R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
    "nodes": [{"mesh": 0}], "buffers": [{"uri": "a.bin", "byteLength": 104}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "targets": [{"POSITION": 1}]}]}],
    "animations": [{"samplers": [{"input": 2, "output": 3, "interpolation": "CUBICSPLINE"}],
      "channels": [{"sampler": 0, "target": {"node": 0, "path": "weights"}}]}],
    "bufferViews": [{"buffer": 0, "byteLength": 104}], "accessors": [
      {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
      {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC3"},
      {"bufferView": 0, "byteOffset": 72, "componentType": 5126, "count": 2, "type": "SCALAR"},
      {"bufferView": 0, "byteOffset": 80, "componentType": 5126, "count": 6, "type": "SCALAR"}]})");
  ASSERT_EQ(run("$T spectral a.gltf -o a.tmv --fps 4 --max-error 0.001 && "
                "$T convert a.tmv --frames 1 -o a.ply"),
            0)
      << err;
  EXPECT_NEAR(bounding_box(model_in("a.ply").positions).max().x(), 1.15625, 0.002);
}

TEST_F(SpectralProgram, NamesWhatIsWrongAndWritesNothing) {
  EXPECT_EQ(run("$T spectral bar -o a.tmv --harmonics 500"), 1);
  EXPECT_THAT(err, mentions("418 vertices", "500 harmonics"));
  EXPECT_EQ(run("$T spectral bar -o a.obj"), 2);
  write_bar("open.obj", shape_at(0), std::span(bar.triangles).subspan(1));
  EXPECT_EQ(run("$T serve bar/05.obj --port 0 --cage open.obj"), 1);
  EXPECT_THAT(err, mentions("open.obj", "cage is open"));
  EXPECT_EQ(run("$T serve bar/05.obj --port 0 --cage bar/00.obj"), 1);
  EXPECT_THAT(err, mentions("does not enclose"));
  std::swap(bar.triangles[7], bar.triangles[9]);
  for (const char* name : {"bar/03.obj", "bar/04.obj"}) write_bar(name, shape_at(0), bar.triangles);
  EXPECT_EQ(run("$T spectral bar -o a.tmv"), 1);
  EXPECT_THAT(err, mentions("frame 3 ", "triangle 7", "telemesh convert bar -o"));
  spill(folder / "bar/01.obj", "v 0 0 nan\n" + slurp(folder / "bar/01.obj"));
  EXPECT_EQ(run("$T spectral bar -o a.tmv"), 1);
  EXPECT_THAT(err, mentions("01.obj", "finite"));
  EXPECT_FALSE(std::filesystem::exists(folder / "a.tmv") || has_partial_files());
}

TEST_F(SpectralProgram, ARoomCarriesItAtBothLevelsAndReceiveKeepsAllOfIt) {
  ChildProcess server(
      {TELEMESH_PROGRAM, "serve", folder / "bar", "--mode", "spectral", "--port", "0"});
  const std::string url = "http" + server.line_after("http");
  for (const std::string mode : {"mesh", "light"}) {
    ASSERT_EQ(run(fmt::format("$T receive {} --mode {} --frames 0:8 -o a.tmv && $T convert a.tmv "
                              "--frames 7 -o a.ply && $T info a.tmv --json",
                              url, mode)),
              0)
        << err;
    EXPECT_THAT(out, mentions(mode == "mesh" ? "\"spectral\"" : "\"spectral-light\""));
    float nearest = 1;
    for (int number = 0; number < 6; ++number)
      nearest = std::min(nearest, farthest_apart(model_in("a.ply").positions,
                                                 shape_at(static_cast<float>(number))));
    EXPECT_LT(nearest, 0.01F) << mode;
  }
}

TEST_F(SpectralProgram, TheGallopingHorseIsWithinThreeThousandthsInFourHundredBytes) {
  SKIP_WITHOUT_REAL_DATA();
  ASSERT_EQ(run(fmt::format("$T spectral '{}' -o a.tmv --report r.json",
                            real_data("mesh-sequences/horse-gallop").string())),
            0)
      << err;
  const nlohmann::json frames = json("r.json")["frames"];
  ASSERT_EQ(frames.size(), 24U);
  for (const nlohmann::json& frame : frames) {
    EXPECT_LE(frame["relative_rms_error"].get<double>(), 0.003) << frame;
    EXPECT_LE(frame["bytes"].get<double>(), 400) << frame;
  }
  EXPECT_EQ(
      run(fmt::format("$T spectral '{}' -o b.tmv", real_data("mesh-sequences/dancer").string())),
      1);
  EXPECT_THAT(err, mentions("frame 6 ", "telemesh convert"));
}

}  // namespace
}  // namespace telemesh
