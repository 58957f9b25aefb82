#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>

#include "io/model_reading.h"
#include "support/analytic_scene.h"
#include "support/tiny_character.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/io/mesh_writer.h"

namespace telemesh {

namespace {

using testing::ElementsAre;
using testing::IsEmpty;

const std::string kObjCorners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
const std::string kTexturedObj =
    "mtllib a.mtl\n" + kObjCorners + "vt 0 0\nusemtl m\nf 1/1 2/1 3/1\n";
const std::string kPlyTriangle =
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "
    "z\n"
    "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 "
    "1 2\n";
const std::string kStlTriangle =
    "solid vertex\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 "
    "0\nendloop\nendfacet\nendsolid\n";

TEST_F(ModelReading, AnObjMayBeInCapitals) {
  EXPECT_EQ(read("a.obj", "V 0 0 0\nV 1E0 0 0\nV 0 1 0\nF 1 2 3\n").triangles,
            (std::vector<Triangle>{{0, 1, 2}}));
}

TEST_F(ModelReading, AnObjKeepsItsOrderAndItsSeamsDoNotSplitVertices) {
  const Model model = read("a.obj", kObjCorners +
                                        "v 9 9 9\nvt 0 0\nvt 1 0.25\nvn 0 0 2\nf 3/1/1 1/1/1 "
                                        "2/1/1\nf -5/-1/-1 -3/-1/-1 \\\n -2/-1/-1 # last\n");
  EXPECT_EQ(model.positions.size(), 5U);
  EXPECT_THAT(model.triangles, ElementsAre(Triangle{2, 0, 1}, Triangle{0, 2, 3}));
  EXPECT_EQ(at_corner(model.uvs, model, 0, 1), Eigen::Vector2f(0, 1));
  EXPECT_EQ(at_corner(model.uvs, model, 1, 0), Eigen::Vector2f(1, 0.75F));
  EXPECT_THAT(model.normals.corners, IsEmpty());
  EXPECT_EQ(model.normals.values[0], Eigen::Vector3f(0, 0, 1));
  EXPECT_THAT(model.materials, IsEmpty());
}

TEST_F(ModelReading, AConcavePolygonIsCoveredExactlyWithItsAttributes) {
  const std::vector<Eigen::Vector2i> outline = {{3, 0}, {3, 3}, {2, 3}, {2, 1},
                                                {1, 1}, {1, 3}, {0, 3}, {0, 0}};
  std::string text;
  for (const Eigen::Vector2i& p : outline)
    text += fmt::format("v {0} {1} 0\nvt {0} {1}\n", p.x(), p.y());
  const Model model = read("u.obj", text + "f 1/1 2/2 3/3 4/4 5/5 6/6 7/7 8/8");
  EXPECT_NEAR(surface_area(shape_of(model)), 7, 1e-6);
  for (std::size_t t = 0; t < model.triangles.size(); ++t) {
    EXPECT_GT(shape_of(model).area_normal(model.triangles[t]).z(), 0);
    EXPECT_EQ(at_corner(model.uvs, model, t, 2).x(), model.positions[model.triangles[t][2]].x());
  }
}

TEST_F(ModelReading, TextIsReadAsWindowsAndOldMacsSaveIt) {
  for (const auto& [name, text] : {std::pair{"a.obj", kObjCorners + "f 1 2 4\n"},
                                   {"a.ply", kPlyTriangle},
                                   {"a.STL", kStlTriangle}}) {
    std::string windows = "\xEF\xBB\xBF";
    for (const char c : text) windows += c == '\n' ? " \r\n" : std::string(1, c);
    std::string mac = text;
    std::ranges::replace(mac, '\n', '\r');
    for (const std::string& bytes :
         {windows, mac, utf16(text), with(text, "1 0 0", "+1,0e0\t0  0")}) {
      EXPECT_EQ(surface_area(shape_of(read(name, bytes))), 0.5) << name;
    }
  }
}

TEST_F(ModelReading, AFileWithoutFacesIsAPointCloud) {
  const Model obj = read("a.obj", "v 0 0 0 255 0 51\nv 1 0 0 0 0 0\nvn 0 1 0\nvn 1 0 0\n");
  const Model ply = read("a.ply",
                         "ply\nformat ascii 1.0\nelement vertex 2\nproperty double x\nproperty "
                         "double y\nproperty double z\nproperty uchar red\n"
                         "property uchar green\nproperty uchar blue\nproperty float nx\nproperty "
                         "float ny\nproperty float nz\nend_header\n"
                         "0 0 0 255 0 51 0 1 0\n1 0 0 0 0 0 1 0 0\n");
  for (const Model& cloud : {obj, ply}) {
    EXPECT_THAT(cloud.triangles, IsEmpty());
    EXPECT_EQ(cloud.colors.values.at(0), Eigen::Vector4f(1, 0, 0.2F, 1));
    EXPECT_EQ(cloud.normals.values.at(1), Eigen::Vector3f(1, 0, 0));
  }
  EXPECT_THAT(refusal_of([&] { read_mesh(folder / "a.ply"); }), mentions("point cloud"));
}

TEST_F(ModelReading, ABigEndianPlyIsRead) {
  std::string bytes =
      with(kPlyTriangle.substr(0, kPlyTriangle.find("0 0 0")), "ascii", "binary_big_endian");
  const auto add = [&](auto value) {
    const std::string own = bytes_of({value});
    bytes.append(own.rbegin(), own.rend());
  };
  for (const float coordinate : {0.F, 0.F, 0.F, 2.F, 0.F, 0.F, 0.F, 3.F, 0.F}) add(coordinate);
  add('\3');
  for (const int index : {1, 2, 0}) add(index);
  const Model model = read("a.ply", bytes);
  expect_box(model, {0, 0, 0}, {2, 3, 0});
  EXPECT_THAT(model.triangles, ElementsAre(Triangle{1, 2, 0}));
}

TEST_F(ModelReading, APlyHasMeshLabsTexturesAndFaceColours) {
  put("a_0.png", png());
  put("second one.png", png({0, 250, 0}));
  std::string text =
      with(kPlyTriangle, "element vertex",
           "comment TextureFile <this>_0.png\ncomment TextureFile second one.png\nelement vertex");
  text = with(text, "end_header",
              "property list uchar float texcoord\nproperty int texnumber\nproperty uchar "
              "red\nproperty uchar green\nproperty uchar blue\nend_header");
  const Model model = read("a.ply", with(text, "3 0 1 2", "3 0 1 2 6 0 0 1 0 0 1 1 0 51 0"));
  EXPECT_THAT(model.images, ElementsAre(ModelImage{"second one.png", png({0, 250, 0})}));
  EXPECT_EQ(at_corner(model.uvs, model, 0, 2), Eigen::Vector2f(0, 0));
  EXPECT_EQ(at_corner(model.colors, model, 0, 0), Eigen::Vector4f(0, 0.2F, 0, 1));
}

TEST_F(ModelReading, ABinaryStlIsWeldedEvenIfItBeginsWithSolid) {
  const Mesh ring = mesh_of(torus(0.5F, 0.2F), 0.1F);
  std::string bytes = "solid ring";
  bytes.resize(80, ' ');
  bytes += bytes_of({static_cast<std::uint32_t>(ring.triangles.size())});
  for (const Triangle& t : ring.triangles) {
    bytes += std::string(12, '\0') +
             bytes_of({ring.positions[t[0]], ring.positions[t[1]], ring.positions[t[2]]}) +
             std::string(2, '\0');
  }
  const Mesh back = shape_of(read("a.stl", bytes));
  EXPECT_TRUE(analyze_topology(back).is_closed_manifold());
  EXPECT_NEAR(enclosed_volume(back), enclosed_volume(ring), 1e-6);
  EXPECT_THAT(refusal("a.stl", bytes.substr(0, 500)), mentions("count", "larger"));
}

TEST_F(ModelReading, TheUserGivesTheUnitAndAxisOfFormatsThatHaveNone) {
  const Model model = read("a.obj", "v 0 0 0\nv 1000 2000 3000\n",
                           {.unit_m = 0.001, .up = Eigen::Vector3d::UnitZ()});
  EXPECT_EQ(model.positions[1], Eigen::Vector3f(1, 3, -2));
}

TEST_F(ModelReading, DamageIsRefusedByItsName) {
  EXPECT_THAT(refusal("a.obj", kObjCorners + "f 1 2 5\n"),
              mentions("a.obj, line 5", "index out of range"));
  EXPECT_THAT(refusal("a.obj", kObjCorners + "f 1 2 -5\n"), mentions("index out of range"));
  EXPECT_THAT(refusal("a.obj", kObjCorners + "vt 0 0\nf 1/1 2/1 3/2\n"),
              mentions("index out of range: texture"));
  EXPECT_THAT(refusal("a.ply", with(kPlyTriangle, "3 0 1 2", "3 0 1 3")),
              mentions("index out of range"));
  EXPECT_THAT(refusal("a.ply", with(kPlyTriangle, "vertex 3", "vertex 4000000000")),
              mentions("count", "larger than the file"));
  EXPECT_THAT(refusal("a.ply", with(kPlyTriangle, "3 0 1 2", "200 0 1 2")),
              mentions("count", "larger than the file"));
  EXPECT_THAT(refusal("a.stl", with(kStlTriangle, "endsolid", "")), mentions("cut off"));
  EXPECT_THAT(refusal("a.obj", "# nothing\n"), mentions("no triangles and no points"));
  for (const std::string number : {"nan", "-inf", "1e999", "1e39", "1.#QNAN"}) {
    for (const auto& [name, text] :
         {std::pair{"a.obj", kObjCorners}, {"a.ply", kPlyTriangle}, {"a.stl", kStlTriangle}}) {
      EXPECT_THAT(refusal(name, with(text, "1 0 0", number + " 0 0")),
                  mentions(name, "not a finite number"))
          << number;
    }
  }
}

TEST_F(ModelReading, AnMtlGivesColoursOpacityAndMovedTextures) {
  put("t.png", png());
  put("a.mtl",
      "newmtl m\nKd 0.8 0.8 0.8\nmap_Kd -o 0.5 0.25 -clamp on t.png\nnewmtl glass pane\nKd 1 0.5 "
      "0\nd 0.25\n");
  const Model model = read("a.obj", kTexturedObj + "usemtl glass pane\nf 1 3 4\n");
  ASSERT_EQ(model.materials.size(), 2U);
  EXPECT_THAT(model.triangle_materials, ElementsAre(0, 1));
  EXPECT_EQ(model.materials[0].base_color, Eigen::Vector4f::Ones());
  EXPECT_TRUE(model.materials[0].is_clamped);
  EXPECT_EQ(at_corner(model.uvs, model, 0, 0), Eigen::Vector2f(0.5F, 0.75F));
  EXPECT_TRUE(model.materials[1].base_color.isApprox(Eigen::Vector4f(1, 0.214F, 0, 0.25F), 1e-3F));
  EXPECT_EQ(model.materials[1].alpha_mode, AlphaMode::kBlend);
}

TEST_F(ModelReading, TexturesAreFoundAsPeopleNameThem) {
  put("Maps/my wall.png", png());
  for (const std::string name :
       {"Maps/my wall.png", R"(.\Maps\my wall.png)", "Maps/my%20wall.png", "maps/MY WALL.PNG",
        R"("Maps/my wall.png")", R"(C:\Users\ana\Maps\my wall.png)",
        "file:///home/ana/Maps/my%20wall.png", "-s 1 1 1 Maps/my wall.png"}) {
    put("a.mtl", "newmtl m\r\nmap_Kd " + name + "\r\n");
    const Model model = read("a.obj", kTexturedObj);
    EXPECT_THAT(warnings, IsEmpty());
    ASSERT_EQ(model.images.size(), 1U) << name;
    EXPECT_EQ(model.images[0].bytes, png());
  }
}

TEST_F(ModelReading, ATgaBecomesAPngAndWhatIsNoImageAWarning) {
  put("t.tga",
      bytes_of<std::uint8_t>({0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 24, 0, 30, 20, 10}));
  put("a.mtl", "newmtl m\nmap_Kd t.tga\n");
  const Model model = read("a.obj", kTexturedObj);
  EXPECT_EQ(model.images.at(0).name, "t.png");
  EXPECT_EQ((*shape_of(model).materials.at(0).texture)(0, 0), (Rgb{10, 20, 30}));
  put("t.tga", "a diary, and no image");
  EXPECT_THAT(read("a.obj", kTexturedObj).images, IsEmpty());
  EXPECT_THAT(warnings, ElementsAre(mentions("t.tga", "is not a")));
}

TEST_F(ModelReading, NoFileOutsideTheModelsFolderIsReadUnasked) {
  put("private.png", png());
  put("model/a.mtl", "");
  std::filesystem::create_symlink(folder / "private.png", folder / "model/link.png");
  std::filesystem::create_directory_symlink(folder.path(), folder / "model/up");
  for (const std::string& name :
       std::vector<std::string>{"../private.png", R"(..\private.png)", "%2e%2e/private.png",
                                "link.png", "up/private.png", folder / "private.png",
                                "file://" + (folder / "private.png").string()}) {
    put("model/a.mtl", "newmtl m\nmap_Kd " + name);
    EXPECT_THAT(read("model/a.obj", kTexturedObj).images, IsEmpty()) << name;
    EXPECT_THAT(warnings, ElementsAre(mentions("outside its folder"))) << name;
    EXPECT_EQ(read("model/a.obj", kTexturedObj, {.allows_outside_files = true}).images.size(), 1U)
        << name;
  }
  put("private.mtl", "newmtl m\nKd 1 0 0\n");
  EXPECT_EQ(
      read("model/a.obj", with(kTexturedObj, "a.mtl", "../private.mtl")).materials.at(0).base_color,
      Eigen::Vector4f::Ones());
  put("tiny.bin", TinyCharacter::buffer());
  EXPECT_THAT(refusal("model/a.gltf", TinyCharacter().with("tiny.bin", "../tiny.bin").json),
              mentions("outside its folder"));
}

TEST_F(ModelReading, AUrlOrAMissingTextureIsAWarning) {
  for (const auto& [name, cause] : {std::pair{"https://example.invalid/t.png", "opens no URL"},
                                    {"gone.png", "gone.png, which is missing"}}) {
    put("a.mtl", std::string("newmtl m\nmap_Kd ") + name);
    EXPECT_EQ(read("a.obj", kTexturedObj, {.allows_outside_files = true}).triangles.size(), 1U);
    EXPECT_THAT(warnings, ElementsAre(mentions("a.obj", cause)));
  }
}

TEST_F(ModelReading, WhatIsLostOrIgnoredIsWarnedOf) {
  read("a.obj", "v 500000 4000000 0\nv 500000.1 4000000 0\n");
  EXPECT_THAT(warnings, ElementsAre(mentions("from the origin")));
  put("my skin.png", png().substr(0, 40));
  read(
      "a.glb",
      TinyCharacter()
          .with(
              R"({"index":0}})",
              R"({"index":0}},"extensions":{"KHR_materials_transmission":{"transmissionFactor":1}})")
          .glb(),
      {.unit_m = 2});
  EXPECT_THAT(warnings, ElementsAre(mentions("own unit"), mentions("my skin.png is cut off"),
                                    mentions("KHR_materials_transmission")));
}

TEST_F(ModelReading, TheCallerHearsOfEveryFile) {
  put("t.png", png());
  put("a.mtl", "newmtl m\nmap_Kd t.png\n");
  std::vector<std::string> names;
  read("a.obj", kTexturedObj,
       {.on_read = [&](const std::filesystem::path& path) { names.push_back(path.filename()); }});
  EXPECT_THAT(names, ElementsAre("a.obj", "a.mtl", "t.png"));
}

TEST_F(ModelReading, ASkinnedGltfIsInTheScenesUnitsAndStillMoves) {
  put("my skin.png", png());
  const Model model =
      read("a.glb", TinyCharacter().with(R"("base",)", R"("base","scale":[2,2,2],)").glb());
  expect_box(model, {-2, 0, 0}, {2, 2, 0});
  EXPECT_EQ(model.images.at(0).bytes, png());
  const Character character = character_of(model, warnings);
  EXPECT_TRUE(character.mesh.materials.at(0).texture);
  const Mesh risen =
      posed_mesh(character, sample_pose(character.clips.at(0), character.skeleton, 1));
  EXPECT_NEAR(bounding_box(risen.positions).max().y(), 6, 1e-5);
  EXPECT_THAT(refusal_of([&] { character_of(Model(), warnings); }), mentions("no skin"));
}

TEST_F(ModelReading, GltfInstancesArePlacedAndAMirroredOneFacesTheSameWay) {
  const Model model = read(
      "a.glb",
      TinyCharacter()
          .with(R"({"mesh":0,"skin":0})",
                R"({"mesh":0,"children":[3]},{"mesh":0,"scale":[-1,1,1],"translation":[5,0,0]})")
          .glb());
  expect_box(model, {-1, 0, 0}, {6, 1, 0});
  EXPECT_FALSE(model.rig);
  EXPECT_THAT(model.weights, IsEmpty());
  ASSERT_EQ(model.triangles.size(), 4U);
  for (const Triangle& t : model.triangles) EXPECT_GT(shape_of(model).area_normal(t).z(), 0);
}

TEST_F(ModelReading, AGltfMaterialComesWholeWithItsTextureTransformApplied) {
  put("my skin.png", png());
  const std::string texture =
      R"({"index":0,"extensions":{"KHR_texture_transform":{"offset":[1,0],"scale":[2,2]}}})";
  const Model model = read(
      "a.glb",
      TinyCharacter()
          .with(
              R"({"index":0}})",
              texture +
                  R"(,"roughnessFactor":0.25},"doubleSided":true,"alphaMode":"MASK","normalTexture":)" +
                  texture)
          .glb());
  const ModelMaterial& material = model.materials.at(0);
  EXPECT_EQ(material.roughness, 0.25F);
  EXPECT_TRUE(material.is_double_sided);
  EXPECT_EQ(material.alpha_mode, AlphaMode::kMask);
  EXPECT_EQ(material.image(TextureRole::kNormal), 0U);
  EXPECT_EQ(at_corner(model.uvs, model, 0, 0), Eigen::Vector2f(2, 2));
}

TEST_F(ModelReading, ADracoPrimitiveIsDecoded) {
  const Mesh ring = mesh_of(torus(0.5F, 0.2F), 0.1F);
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(static_cast<int>(ring.triangles.size()));
  const int positions =
      builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
  for (std::uint32_t t = 0; t < ring.triangles.size(); ++t) {
    const auto& [a, b, c] = ring.triangles[t];
    builder.SetAttributeValuesForFace(positions, draco::FaceIndex(t), &ring.positions[a],
                                      &ring.positions[b], &ring.positions[c]);
  }
  draco::EncoderBuffer packed;
  ASSERT_TRUE(draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &packed).ok());
  const std::string json = with(
      R"({"asset":{"version":"2.0"},"extensionsRequired":["KHR_draco_mesh_compression"],"nodes":[{"mesh":0}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1,
  "extensions":{"KHR_draco_mesh_compression":{"bufferView":0,"attributes":{"POSITION":0}}}}]}],
"accessors":[{"componentType":5126,"count":3,"type":"VEC3"},{"componentType":5125,"count":3,"type":"SCALAR"}],
"bufferViews":[{"buffer":0,"byteLength":SIZE}],"buffers":[{"uri":"a.bin"}]})",
      "SIZE", std::to_string(packed.size()));
  put("a.bin", {packed.data(), packed.size()});
  EXPECT_NEAR(enclosed_volume(shape_of(read("a.gltf", json))), enclosed_volume(ring), 1e-6);
  put("a.bin", std::string(packed.size(), 'x'));
  EXPECT_THAT(refusal("a.gltf", json), mentions("Draco", "damaged"));
}

TEST_F(ModelReading, AGlbSequenceKeepsItsTimesAndAFolderMayMixFormats) {
  MeshSequenceWriter writer(folder / "all.glb", 3);
  for (const int number : {0, 1, 2})
    writer.add_frame(facing_rectangle(0, 0, 1, 1, 1), number,
                     std::int64_t{250'000} * number * number);
  writer.commit();
  EXPECT_EQ(MeshSequence(folder / "all.glb").timestamp_us(2), 1'000'000);

  put("frames/m1.stl", kStlTriangle);
  put("frames/m2.x3d", "<X3D><Scene><Shape><Box/></Shape></Scene></X3D>");
  const MeshSequence sequence(folder / "frames");
  EXPECT_EQ(sequence.read_model(1, warnings).triangles.size(), 1U);
  EXPECT_EQ(sequence.read_model(2, warnings).triangles.size(), 12U);
}

TEST_F(ModelReading, AMeshComesBackFromItsModel) {
  Mesh mesh = facing_rectangle(0, 0, 1, 1, 1);
  mesh.colors = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}, {250, 251, 255}};
  mesh.uvs = {{{{0, 0}, {0, 1}, {1, 1}}}, {{{0.5F, 0}, {1, 1}, {1, 0}}}};
  mesh.materials = {{"grey", {90, 90, 90}, nullptr},
                    {"red", {255, 255, 255}, std::make_shared<ColorImage>(8, 8, Rgb{250, 0, 0})}};
  mesh.triangle_materials = {0, 1};
  const Model model = model_of(mesh);
  EXPECT_FALSE(find_fault(model));
  const Mesh back = shape_of(model);
  EXPECT_EQ(back.colors, mesh.colors);
  EXPECT_EQ(back.uvs, mesh.uvs);
  EXPECT_EQ(back.material_of(0)->color, mesh.materials[0].color);
  EXPECT_NEAR((*back.material_of(1)->texture)(3, 3)[0], 250, 2);
}

TEST_F(ModelReading, RealCharactersStandAsTheCharacterReaderHasThem) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* name : {"CesiumMan/CesiumMan.gltf", "valid-man-meshopt-webp.glb"}) {
    const std::filesystem::path path = real_data("characters") / name;
    const Character direct = read_character(path, warnings);
    const Character character = character_of(read_model(path, warnings), warnings);
    const Eigen::AlignedBox3f box =
        bounding_box(posed_mesh(direct, direct.skeleton.rest_pose()).positions);
    EXPECT_TRUE(bounding_box(posed_mesh(character, character.skeleton.rest_pose()).positions)
                    .isApprox(box, 1e-3F))
        << name;
  }
}

}  // namespace

}  // namespace telemesh
