#include <numbers>

#include "io/model_reading.h"
#include "support/resource_caps.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/io/character_file.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::string x3d_scene(const std::string& nodes) {
  return "<X3D version='3.3'><head/><Scene>" + nodes + "</Scene></X3D>";
}
std::string x3d_shape(const std::string& nodes) {
  return x3d_scene("<Shape>" + nodes + "</Shape>");
}

const std::string kX3dSquare = "<Coordinate point='0 0 0, 1 0 0, 1 1 0, 0 1 0'/>";
const std::string kX3dFaces =
    x3d_shape("<IndexedFaceSet coordIndex='0 1 2 -1 0 2 3'>" + kX3dSquare + "</IndexedFaceSet>");

const std::string kColladaSquare =
    R"(<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="pa" count="12">0 0 0 100 0 0 100 0 200 0 0 200</float_array>
<technique_common><accessor source="#pa" count="4" stride="3"><param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<polylist count="1"><input semantic="VERTEX" source="#v" offset="0"/><vcount>4</vcount><p>0 1 2 3</p></polylist>
</mesh></geometry></library_geometries>
<library_nodes><node id="n0"><instance_geometry url="#g"/></node></library_nodes>
<library_visual_scenes><visual_scene id="s"><node id="top"><instance_node url="#n0"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>)";

TEST_F(ModelReading, ColladaIsInMetresWithYUpAndItsInstancesPlaced) {
  const std::string text =
      with(kColladaSquare, "</visual_scene>",
           R"(<node><scale>-3 1 1</scale><instance_node url="#n0"/></node></visual_scene>)");
  for (const std::string& bytes : {text, utf16(text)}) {
    const Model model = read("a.DAE", bytes);
    expect_box(model, {-3, 0, 0}, {1, 2, 0});
    EXPECT_EQ(model.positions.size(), 8U);
    for (const Triangle& t : model.triangles) EXPECT_GT(shape_of(model).area_normal(t).z(), 0);
  }
}

TEST_F(ModelReading, ASkinnedColladaIsACharacter) {
  std::string text = with(kColladaSquare, "<library_nodes>",
                          R"(<library_controllers><controller id="c"><skin source="#g">
<source id="j"><Name_array id="ja" count="1">bone</Name_array><technique_common><accessor source="#ja" count="1"><param name="JOINT" type="name"/></accessor></technique_common></source>
<source id="m"><float_array id="ma" count="16">1 0 0 0 0 1 0 0 0 0 1 -50 0 0 0 1</float_array><technique_common><accessor source="#ma" count="1" stride="16"><param name="TRANSFORM" type="float4x4"/></accessor></technique_common></source>
<source id="w"><float_array id="wa" count="1">1</float_array><technique_common><accessor source="#wa" count="1"><param name="WEIGHT" type="float"/></accessor></technique_common></source>
<joints><input semantic="JOINT" source="#j"/><input semantic="INV_BIND_MATRIX" source="#m"/></joints>
<vertex_weights count="4"><input semantic="JOINT" source="#j" offset="0"/><input semantic="WEIGHT" source="#w" offset="1"/><vcount>1 1 1 1</vcount><v>0 0 0 0 0 0 0 0</v></vertex_weights>
</skin></controller></library_controllers><library_nodes>)");
  text = with(
      text, R"(<instance_node url="#n0"/>)",
      R"(<instance_controller url="#c"/><node id="bone" sid="bone" type="JOINT"><translate>0 0 50</translate></node>)");
  expect_box(read("a.dae", text), {0, 0, 0}, {1, 2, 0});
  const Character character = read_character(folder / "a.dae", warnings);
  Pose pose = character.skeleton.rest_pose();
  pose.at(character.skeleton.find("bone").value_or(pose.size())).translation.z() += 100;
  EXPECT_NEAR(bounding_box(posed_mesh(character, pose).positions).max().y(), 3, 1e-5);
  EXPECT_EQ(decode_character(read_as_glb(folder / "a.dae"), "", warnings).weights.size(), 4U);
  EXPECT_THAT(refusal("a.dae", with(text, "<v>0", "<v>7")), mentions("index out of range"));
}

TEST_F(ModelReading, AControlCharacterSeparatesColladaIndicesAsASpaceDoes) {
  EXPECT_EQ(read("a.dae", with(kColladaSquare, "0 1 2 3",
                               "0 1\x19"
                               "2 3"))
                .triangles,
            read("b.dae", kColladaSquare).triangles);
}

TEST_F(ModelReading, ColladaFacesThatDisagreeWithTheirCountDoNotAbort) {
  const auto faces = [](std::string_view kind, int count, std::string_view lists) {
    const std::size_t begin = kColladaSquare.find("<polylist");
    return std::string(kColladaSquare)
        .replace(
            begin, kColladaSquare.find("</mesh>") - begin,
            fmt::format(
                R"(<{0} count="{1}"><input semantic="VERTEX" source="#v" offset="0"/>{2}</{0}>)",
                kind, count, lists));
  };
  const std::string two = "<p>0 1 2</p><p>0 2 3</p>";
  EXPECT_THAT(refusal("a.dae", faces("triangles", 1, two)), mentions("<triangles>", "2 lists"));
  EXPECT_THAT(refusal("a.dae", faces("triangles", 1, "<p>0 1 2</p><extra><p>0 2 3</p></extra>")),
              mentions("2 lists"));
  EXPECT_THAT(refusal("a.dae", faces("polylist", 1, "<vcount>3</vcount>" + two)),
              mentions("<polylist>", "2 lists"));
  EXPECT_THAT(refusal("a.dae", faces("polylist", 1, "<vcount>0</vcount>")), mentions("0 lists"));
  EXPECT_THAT(refusal("a.dae", faces("polygons", 3, two)), mentions("<polygons>", "count larger"));
  for (const int count : {0, 1, 2})
    EXPECT_EQ(read("a.dae", faces("polygons", count, two)).triangles.size(), 2U) << count;
}

TEST_F(ModelReading, ColladaParametersThatLeadInARingAreReadToAnEnd) {
  const ResourceCaps caps;
  spill(folder / "a.png", encode_png(ColorImage(2, 2)));
  const auto images_with = [&](std::string_view image, std::string_view source) {
    std::string text = with(kColladaSquare, "<library_geometries>",
                            fmt::format(R"(
<library_images><image id="{}"><init_from>a.png</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON>
<newparam sid="surface"><surface type="2D"><init_from>{}</init_from></surface></newparam>
<newparam sid="sampler"><sampler2D><source>surface</source></sampler2D></newparam>
<technique sid="t"><lambert><diffuse><texture texture="sampler" texcoord="UV"/></diffuse></lambert></technique>
</profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries>)",
                                        image, source));
    text = with(text, "<polylist ", R"(<polylist material="s" )");
    text = with(text, R"(<instance_geometry url="#g"/>)", R"(<instance_geometry url="#g">
<bind_material><technique_common><instance_material symbol="s" target="#m"/></technique_common></bind_material>
</instance_geometry>)");
    return read("a.dae", text).images.size();
  };
  EXPECT_EQ(images_with("image", "image"), 1U);
  EXPECT_EQ(images_with("surface", "surface"), 1U);
  EXPECT_EQ(images_with("image", "sampler"), 0U);
}

TEST_F(ModelReading, DamagedXmlModelsAreRefusedByTheCause) {
  for (const char* indices : {"0 1 2 4", "0 1 2 -1", "0 1 2 99999999999"}) {
    EXPECT_THAT(refusal("a.dae", with(kColladaSquare, "0 1 2 3", indices)),
                mentions("index out of range"))
        << indices;
  }
  for (const char* count : {"count=\"12\"", "count=\"4\"", "count=\"1\""}) {
    EXPECT_THAT(refusal("a.dae", with(kColladaSquare, count, "count=\"2000000000\"")),
                mentions("count larger"))
        << count;
  }
  EXPECT_THAT(refusal("a.dae", with(kColladaSquare, "100 0 0", "NaN 0 0")),
              mentions("not a finite number"));
  EXPECT_THAT(refusal("a.dae", kColladaSquare.substr(0, 400)), mentions("cut off"));
  EXPECT_THAT(refusal("a.x3d", with(kX3dFaces, "0 2 3", "0 2 4")), mentions("index out of range"));
  EXPECT_THAT(refusal("a.x3d", with(kX3dFaces, "1 1 0", "1 inf 0")),
              mentions("not a finite number"));
  EXPECT_THAT(
      refusal("a.x3d",
              x3d_shape("<ElevationGrid xDimension='99999' zDimension='99999' height='0'/>")),
      mentions("count", "larger"));
  EXPECT_THAT(refusal("a.x3d", x3d_shape("<TriangleFanSet fanCount='999999999'>" + kX3dSquare +
                                         "</TriangleFanSet>")),
              mentions("count", "larger"));
}

TEST_F(ModelReading, XmlEntitiesAreRefusedInAnyEncodingButAPlainDoctypeIsNot) {
  const std::string bomb = R"(<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]>)";
  const std::string external = R"(<!DOCTYPE a [<!ENTITY a SYSTEM "private.txt">]>)";
  for (const auto& [name, text] : {std::pair{"a.dae", kColladaSquare}, {"a.x3d", kX3dFaces}}) {
    EXPECT_THAT(refusal(name, bomb + text), mentions("entity bomb"));
    EXPECT_THAT(refusal(name, utf16(bomb + text)), mentions("entity bomb"));
    EXPECT_THAT(refusal(name, external + text), mentions("external entity"));
    EXPECT_THAT(refusal(name, utf16(external + text)), mentions("external entity"));
    EXPECT_EQ(refusal(name, R"(<!DOCTYPE a PUBLIC "a" "https://example.invalid/a.dtd">)" + text),
              "accepted");
  }
}

TEST_F(ModelReading, InstancesWithoutEndOrBoundAreRefused) {
  EXPECT_THAT(refusal("a.dae", with(kColladaSquare, "<instance_geometry",
                                    "<instance_node url=\"#n0\"/><instance_geometry")),
              mentions("inside itself"));
  EXPECT_THAT(refusal("a.x3d", x3d_scene("<Group DEF='a'><Group USE='a'/></Group>")),
              mentions("inside itself"));
  EXPECT_THAT(refusal("a.x3d", x3d_scene("<Inline url='a.x3d'/>")), mentions("inside itself"));
  EXPECT_THAT(
      refusal("a.x3d", x3d_scene("<ProtoDeclare name='p'><ProtoBody><ProtoInstance "
                                 "name='p'/></ProtoBody></ProtoDeclare><ProtoInstance name='p'/>")),
      mentions("inside itself"));

  std::string nodes;
  std::string groups = "<Group DEF='n0'><Shape><Sphere/></Shape></Group>";
  std::string deep;
  for (int level = 1; level <= 40; ++level) {
    nodes += fmt::format(
        R"(<node id="n{0}"><instance_node url="#n{1}"/><instance_node url="#n{1}"/></node>)", level,
        level - 1);
    groups += fmt::format("<Group DEF='n{0}'><Group USE='n{1}'/><Group USE='n{1}'/></Group>", level,
                          level - 1);
    if (level == 16) {
      EXPECT_THAT(refusal("a.x3d", x3d_scene(groups)), mentions("instances", "too many"));
    }
  }
  EXPECT_THAT(refusal("a.dae", with(with(kColladaSquare, "url=\"#n0\"", "url=\"#n40\""),
                                    "</library_nodes>", nodes + "</library_nodes>")),
              mentions("instances", "too many"));
  EXPECT_THAT(refusal("a.x3d", x3d_scene(groups)), mentions("instances", "too many"));
  for (const char* tag : {"<Group>", "</Group>"}) {
    for (int level = 0; level < 50'000; ++level) deep += tag;
  }
  EXPECT_THAT(refusal("a.x3d", x3d_scene(deep)), mentions("nested"));
}

TEST_F(ModelReading, X3dSolidsAreClosedAndHaveTheirVolumes) {
  constexpr double kPi = std::numbers::pi;
  for (const auto& [node, volume] :
       {std::pair{"<Box size='1 2 3'/>", 6.0},
        {"<Sphere radius='2'/>", 32 * kPi / 3},
        {"<Cylinder height='3'/>", 3 * kPi},
        {"<Cone/>", 2 * kPi / 3},
        {"<Extrusion/>", 4.0},
        {"<Extrusion spine='0 0 0, 1 0 0, 3 0 0'/>", 12.0},
        {"<Extrusion spine='0 0 0, 0 -3 0' scale='1 1, 0 0'/>", 4.0}}) {
    const Mesh mesh = shape_of(read("a.x3d", x3d_shape(node)));
    EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold()) << node;
    EXPECT_NEAR(enclosed_volume(mesh), volume, 0.02 * volume) << node;
  }
}

TEST_F(ModelReading, EveryX3dSetOfFacesCoversTheSameSquare) {
  for (const auto& [type, fields] :
       {std::pair{"IndexedFaceSet", "coordIndex='3 2 1 0 -1' ccw='false'"},
        {"IndexedTriangleSet", "index='0 1 2 0 2 3'"},
        {"IndexedTriangleStripSet", "index='0 1 3 2 -1'"},
        {"IndexedTriangleFanSet", "index='1 2 3 0'"},
        {"TriangleFanSet", "fanCount='4'"},
        {"QuadSet", ""},
        {"Rectangle2D", "size='1 1'"}}) {
    const Mesh mesh = shape_of(
        read("a.x3d", x3d_shape(fmt::format("<{0} {1}>{2}</{0}>", type, fields, kX3dSquare))));
    ASSERT_EQ(mesh.triangles.size(), 2U) << type;
    for (const Triangle& t : mesh.triangles)
      EXPECT_EQ(mesh.area_normal(t), Eigen::Vector3f(0, 0, 1)) << type;
  }
  const Mesh ground = shape_of(read(
      "a.x3d",
      x3d_shape(
          "<ElevationGrid xDimension='3' zDimension='2' zSpacing='2' height='1 1 1 1 1 1'/>")));
  EXPECT_EQ(ground.area_normal(ground.triangles.at(3)), Eigen::Vector3f(0, 2, 0));
}

TEST_F(ModelReading, X3dTransformsUnitsAndSwitchesPlaceTheShapes) {
  const std::string text = x3d_scene(
      "<Switch><Shape DEF='s'><Box/></Shape></Switch>"
      "<Transform translation='10 0 0' center='1 0 0' rotation='0 0 1 90' scale='2 1 "
      "1'><LOD><Shape USE='s'/><Shape><Sphere radius='9'/></Shape></LOD></Transform>");
  const Model model =
      read("a.x3d", with(text, "<head/>",
                         "<head><unit category='length' conversionFactor='0.1'/><unit "
                         "category='angle' conversionFactor='0.0174532925199'/></head>"));
  expect_box(model, {1, -0.4F, -0.1F}, {1.2F, 0, 0.1F});
}

TEST_F(ModelReading, X3dPrototypesAreWrittenOut) {
  const Model model = read(
      "a.x3d",
      x3d_scene("<ProtoDeclare name='Crate'><ProtoInterface><field name='at' value='0 5 "
                "0'/></ProtoInterface><ProtoBody>"
                "<Transform><IS><connect nodeField='translation' "
                "protoField='at'/></IS><Shape><Box/></Shape></Transform></ProtoBody></ProtoDeclare>"
                "<ProtoInstance name='Crate'/><ProtoInstance name='Crate'><fieldValue name='at' "
                "value='7 0 0'/></ProtoInstance>"));
  expect_box(model, {-1, -1, -1}, {8, 6, 1});
}

TEST_F(ModelReading, X3dColoursOfFacesStayApart) {
  const Model model =
      read("a.x3d",
           with(with(kX3dFaces, "coordIndex", "colorPerVertex='false' colorIndex='1 0' coordIndex"),
                "<Coordinate", "<Color color='1 0 0 0 0 1'/><Coordinate"));
  EXPECT_EQ(model.positions.size(), 4U);
  EXPECT_EQ(shape_of(model).material_of(0)->color, (Rgb{0, 0, 255}));
  EXPECT_EQ(shape_of(model).material_of(1)->color, (Rgb{255, 0, 0}));
}

TEST_F(ModelReading, AnX3dInlineFindsItsOwnTexturesButNoFileOutside) {
  put("model/parts/t.png", png());
  put("model/parts/b.x3d",
      with(
          kX3dFaces, "<Shape>",
          R"(<Shape><Appearance><ImageTexture url='"gone.png" "t.png"'/><TextureTransform scale='2 3'/></Appearance>)"));
  put("outside.x3d", x3d_shape("<Box/>"));
  const Model model = read(
      "model/a.x3d", x3d_scene(R"(<Inline url='"parts/b.x3d"'/><Inline url='"../outside.x3d"'/>)"));
  EXPECT_EQ(model.triangles.size(), 2U);
  EXPECT_EQ(model.images.at(0).bytes, png());
  EXPECT_EQ(at_corner(model.uvs, model, 0, 2), Eigen::Vector2f(2, -2));
  EXPECT_THAT(warnings, ElementsAre(mentions("Inline", "outside its folder")));
}

TEST_F(ModelReading, RealColladaAndX3dFilesHaveTheirTexturesAndInstances) {
  SKIP_WITHOUT_REAL_DATA();
  EXPECT_EQ(read_model(real_data("meshes/dae/duck.dae"), warnings).images.size(), 1U);
  EXPECT_EQ(read_model(real_data("meshes/x3d/car/car.x3d"), warnings).images.size(), 2U);
  EXPECT_THAT(warnings, IsEmpty());
  // 720 instances of a cube of 54 squares.
  EXPECT_EQ(read_model(real_data("meshes/x3d/regular_labirynth.x3d"), warnings).triangles.size(),
            720U * 54 * 2);
}

}  // namespace

}  // namespace telemesh
