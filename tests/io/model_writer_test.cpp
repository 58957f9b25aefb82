#include "telemesh/io/model_writer.h"
#include "support/made_models.h"
#include "support/painted_square.h"
#include "support/quartered_model.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "support/tiny_character.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/model_reader.h"

namespace telemesh {

namespace {

class ModelWriting : public testing::Test {
 protected:
  Model through(const std::string& name, const Model& model,
                const ModelWriteOptions& options = {}) {
    lost = write_model(folder / name, model, options);
    return read_model(folder / name, warnings);
  }

  Model tiny_character() {
    spill(folder / "in/my skin.png", quartered_png(8));
    spill(folder / "in/tiny.glb", TinyCharacter().glb());
    return read_model(folder / "in/tiny.glb", warnings);
  }

  ScratchFolder folder;
  std::vector<std::string> lost;
  std::vector<std::string> warnings;
};

/// The farthest that a vertex of `a` is from all of `b`.
float farthest_vertex(const Model& a, const Model& b) {
  float farthest = 0;
  for (const Eigen::Vector3f& p : a.positions) {
    float nearest = 1e9F;
    for (const Eigen::Vector3f& q : b.positions) nearest = std::min(nearest, (p - q).norm());
    farthest = std::max(farthest, nearest);
  }
  return farthest;
}

double volume_of_model(const Model& model) {
  std::vector<std::string> ignored;
  return enclosed_volume(mesh_of(model, ignored));
}

TEST_F(ModelWriting, ShapeWindingAndTextureSurviveEveryFormatWhateverTheNames) {
  Model torus = quartered(bumpy_torus(24, 12));
  torus.materials[0].name = "a \"<b>\" & #c\nmap_Kd /etc/passwd";
  torus.images[0].name = "../../up.png";
  for (const char* extension : {"obj", "ply", "glb", "gltf", "dae", "x3d"}) {
    const Model back = through(fmt::format("out/é \"<&>\" 100%#.{}", extension), torus);
    ASSERT_EQ(back.triangles.size(), torus.triangles.size()) << extension;
    EXPECT_LT(farthest_vertex(back, torus), 1e-6) << extension;
    EXPECT_NEAR(volume_of_model(back), volume_of_model(torus), 1e-4) << extension;
    ASSERT_EQ(back.images.size(), 1U) << extension;
    EXPECT_EQ(back.images[0].bytes, torus.images[0].bytes) << extension;
    EXPECT_EQ(share_looking_different(torus, back), 0) << extension;
    EXPECT_FALSE(back.normals.empty()) << extension;
    EXPECT_THAT(lost, testing::IsEmpty()) << extension;
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST_F(ModelWriting, EachTriangleKeepsItsTexture) {
  Model square = painted_square(0, {250, 0, 0});
  square.images.push_back({"", encode_png(ColorImage(4, 4, {0, 0, 250}))});
  square.materials.emplace_back().image(TextureRole::kBaseColor) = 1;
  square.triangle_materials = {1, 0};
  for (const char* name : {"a.obj", "a.ply", "a.glb", "a.gltf", "a.dae", "a.x3d"})
    EXPECT_EQ(share_looking_different(square, through(name, square)), 0) << name;
}

TEST_F(ModelWriting, StlHoldsTheShapeAndSaysWhatItLacks) {
  const Model torus = quartered(bumpy_torus(24, 12));
  EXPECT_NEAR(volume_of_model(through("a.stl", torus)), volume_of_model(torus), 1e-4);
  EXPECT_EQ(std::filesystem::file_size(folder / "a.stl"), 84 + 50 * torus.triangles.size());
  EXPECT_THAT(lost, testing::IsSupersetOf({"the textures", "the texture coordinates"}));
}

TEST_F(ModelWriting, APlyKeepsTheOrderOfAMeshWithSeamsIfAsked) {
  const Model torus = quartered(bumpy_torus(24, 12));
  const Model back = through("a.ply", torus, {.coding = {.keeps_order = true}});
  EXPECT_EQ(back.positions, torus.positions);
  EXPECT_EQ(back.triangles, torus.triangles);
  EXPECT_EQ(share_looking_different(torus, back), 0);
}

TEST_F(ModelWriting, CompressedGltfStaysWithinTheErrorAndIsSmaller) {
  const Model torus = quartered(bumpy_torus(48, 24));
  write_model(folder / "plain.glb", torus);
  for (const GltfCompression compression : {GltfCompression::kDraco, GltfCompression::kMeshopt}) {
    for (const bool keeps_order : {false, true}) {
      const Model back =
          through("a.glb", torus, {compression, {.max_error = 1e-3, .keeps_order = keeps_order}});
      ASSERT_EQ(back.triangles.size(), torus.triangles.size());
      EXPECT_LE(farthest_vertex(back, torus), 1e-3);
      EXPECT_NEAR(volume_of_model(back), volume_of_model(torus), 0.01);
      EXPECT_LT(share_looking_different(torus, back), 0.002);
      EXPECT_LT(std::filesystem::file_size(folder / "a.glb"),
                std::filesystem::file_size(folder / "plain.glb") / 2);
    }
  }
}

TEST_F(ModelWriting, ASkinAndItsClipSurviveGltfAndAreReportedLostElsewhere) {
  const Model character = tiny_character();
  for (const GltfCompression compression :
       {GltfCompression::kNone, GltfCompression::kDraco, GltfCompression::kMeshopt}) {
    const Character back = character_of(through("a.glb", character, {compression}), warnings);
    ASSERT_EQ(back.clips.size(), 1U);
    EXPECT_EQ(back.clips[0].name, "rise");
    const Mesh risen = posed_mesh(back, sample_pose(back.clips[0], back.skeleton, 1));
    EXPECT_NEAR(bounding_box(risen.positions).max().y(), 3, 1e-3);
    EXPECT_NEAR(bounding_box(risen.positions).min().y(), 0, 1e-3);
  }
  through("a.obj", character);
  EXPECT_THAT(lost, testing::IsSupersetOf({"the skeleton and the skin weights", "the animations"}));
}

TEST_F(ModelWriting, APointCloudKeepsItsPointsAndColours) {
  Model cloud;
  cloud.positions = {{0, 0, 0}, {1, 0, 0}, {0, 2, 0}, {0, 0, 3}};
  cloud.colors.values = {{1, 0, 0, 1}, {0, 0.2F, 0, 1}, {0, 0, 0.6F, 1}, {1, 1, 1, 1}};
  for (const std::string name : {"a.ply", "a.obj", "a.glb", "a.x3d", "meshopt.glb"}) {
    const Model back =
        through(name, cloud, {name[0] == 'm' ? GltfCompression::kMeshopt : GltfCompression::kNone});
    EXPECT_TRUE(back.triangles.empty()) << name;
    ASSERT_EQ(back.positions, cloud.positions) << name;
    ASSERT_EQ(back.colors.values.size(), 4U) << name;
    for (std::size_t v = 0; v < 4; ++v)
      EXPECT_LT((back.colors.values[v] - cloud.colors.values[v]).norm(), 0.002) << name;
  }
  EXPECT_THAT(refusal_of([&] { write_model(folder / "a.stl", cloud); }),
              mentions("point cloud", ".ply"));
  EXPECT_FALSE(std::filesystem::exists(folder / "a.stl"));
}

TEST_F(ModelWriting, FramesShareATextureThatIsTheSame) {
  for (const char* name : {"one/all.gltf", "each/m_%06d.obj"}) {
    ModelWriter writer(folder / name, 3);
    for (const int n : {1, 2, 7})
      writer.add_frame(painted_square(static_cast<float>(n), {9, 9, 9}), n, std::int64_t{1000} * n);
    writer.commit();
    const Model last = MeshSequence(folder / name).read_model(7, warnings);
    EXPECT_EQ(bounding_box(last.positions).min().x(), 7);
    EXPECT_EQ(last.images.size(), 1U);
    EXPECT_EQ(std::count_if(std::filesystem::directory_iterator((folder / name).parent_path()), {},
                            [](const auto& entry) { return entry.path().extension() == ".png"; }),
              1);
  }
}

TEST_F(ModelWriting, NothingIsReplacedIfOneFileIsRefused) {
  spill(folder / "a.obj", "earlier");
  const OutputGuard guard = [](const std::filesystem::path& path) {
    if (path.extension() == ".mtl") throw InputError("no");
  };
  EXPECT_EQ(
      refusal_of([&] { write_model(folder / "a.obj", painted_square(0, {}), {.guard = guard}); }),
      "no");
  EXPECT_EQ(slurp(folder / "a.obj"), "earlier");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST_F(ModelWriting, AReconstructionThatIsFarTooLongForAGlbStopsEarly) {
  MeshSequenceWriter writer(folder / "a.glb", 1'000'000);
  const Mesh torus = mesh_of(bumpy_torus(24, 12), warnings);
  EXPECT_THAT(refusal_of([&] {
                for (int n = 0; n < 20; ++n) writer.add_frame(torus, n, n);
              }),
              mentions("4 GiB", "%06d"));
}

TEST_F(ModelWriting, UsdSamplesOneMeshUntilItsTextureChanges) {
  ModelWriter writer(folder / "a.usda", 3, {.frames_per_second = 25});
  writer.add_frame(painted_square(0, {250, 0, 0}), 5, 1'000'000);
  writer.add_frame(painted_square(2, {250, 0, 0}), 6, 1'040'500);
  writer.add_frame(painted_square(4, {0, 250, 0}), 8, 1'119'000);
  writer.commit();
  EXPECT_THAT(
      slurp(folder / "a.usda"),
      mentions("endTimeCode = 3", "timeCodesPerSecond = 25", "1: [(2,0,0),(3,0,0),(3,1,0),(2,1,0)]",
               "int[] faceVertexIndices = [0,1,2,0,2,3]", R"({ 0: "inherited", 3: "invisible", })",
               R"({ 0: "invisible", 3: "inherited", })", "@./a_usda_texture1.png@"));
}

TEST_F(ModelWriting, AUsdzIsOneFileWhoseImageIsStoredOnABoundary) {
  const Model square = painted_square(0, {250, 0, 0});
  write_model(folder / "a.usdz", square);
  const std::string package = slurp(folder / "a.usdz");
  EXPECT_EQ(package.find("#usda 1.0"), 64U);
  EXPECT_EQ(package.find(square.images[0].bytes) % 64, 0U);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

}  // namespace

}  // namespace telemesh
