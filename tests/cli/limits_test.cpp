#include <gmock/gmock.h>

#include "program.h"
#include "support/made_models.h"
#include "support/made_walk.h"
#include "support/recorder_files.h"
#include "support/resource_caps.h"
#include "support/tiny_character.h"
#include "telemesh/codec/crc32.h"
#include "telemesh/codec/graph_codec.h"
#include "telemesh/codec/mesh_frame.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/model_frame.h"
#include "telemesh/codec/model_layout.h"
#include "telemesh/io/model_writer.h"
#include "telemesh/io/recording.h"

namespace telemesh {
namespace {

std::string repeated(std::string_view text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

std::string nested(std::string_view open, std::string_view close) {
  return repeated(open, 200'000) + repeated(close, 200'000);
}

/// Forty levels, in which {0} is the level's number and {1} that of the one before.
std::string doubling_levels(std::string_view level) {
  std::string all;
  for (int i = 1; i <= 40; ++i) all += fmt::format(fmt::runtime(level), i, i - 1);
  return all;
}

/// Of 16-bit grey, without pixels to speak of.
std::string png_header(int side) {
  std::string png = encode_png(DepthImage(1, 1));
  png.replace(16, 8, big_endian_bytes(side, 4) + big_endian_bytes(side, 4));
  return png.replace(29, 4, big_endian_bytes(crc32_of(std::string_view(png).substr(12, 17)), 4));
}

/// `rest` has the nodes and the accessors, of which the first holds the one mesh's positions.
std::string gltf_with(std::string_view rest) {
  return fmt::format(R"({{"asset": {{"version": "2.0"}},
    "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}}}]}}], {}}})",
                     rest);
}

std::string instanced_gltf(int vertices, int instances_in_each_of_two) {
  const char* node =
      R"({"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}}})";
  return gltf_with(fmt::format(R"("scenes": [{{"nodes": [0, 1]}}], "nodes": [{0}, {0}],
    "accessors": [{{"componentType": 5126, "type": "VEC3", "count": {1}}},
                  {{"componentType": 5126, "type": "VEC3", "count": {2}}}])",
                               node, vertices, instances_in_each_of_two));
}

std::string meshopt_gltf(int count) {
  return gltf_with(fmt::format(R"("scenes": [{{"nodes": [0]}}], "nodes": [{{"mesh": 0}}],
    "accessors": [{{"componentType": 5126, "type": "VEC3", "count": 3, "bufferView": 0}}],
    "buffers": [{{"byteLength": 3, "uri": "data:application/octet-stream;base64,AAAA"}}],
    "bufferViews": [{{"buffer": 0, "byteLength": 3, "extensions": {{"EXT_meshopt_compression": {{
      "buffer": 0, "byteLength": 3, "byteStride": 12, "mode": "ATTRIBUTES", "count": {}}}}}}}])",
                               count));
}

/// A golden .tmv, with each message as `change` leaves it.
std::string changed_recording(
    std::string_view name,
    const std::function<void(MessageHeader&, std::string& payload)>& change) {
  const InputFile file(golden_file(name));
  const Result<TmvIndex> index = index_tmv_file(file);
  std::string bytes = tmv_beginning();
  for (const TmvEntry& entry : index->entries) {
    MessageHeader header = entry.header;
    std::string payload = file.read(entry.offset, entry.size()).substr(MessageHeader::kSize);
    change(header, payload);
    bytes += write_message(header, payload);
  }
  return bytes + tmv_ending();
}

/// Its surfaces claim `value`, at each of these offsets in their bytes.
template <typename Field>
std::string recording_that_claims(std::initializer_list<std::size_t> offsets, Field value) {
  return changed_recording("ball-v1.tmv", [&](const MessageHeader& header, std::string& payload) {
    if (!is_mesh_track(header.track)) return;
    const std::ptrdiff_t start = read_mesh_frame(payload)->surface.data() - payload.data();
    for (const std::size_t offset : offsets)
      std::memcpy(&payload[start + offset], &value, sizeof value);
  });
}

/// The header of a coded model, with as many bytes as its triangles need.
std::string coded_model_with(std::uint32_t triangles) {
  RangeEncoder coder;
  ModelLayout{.vertices = 3, .triangles = triangles}.code(coder);
  const RangeEncoder::Streams streams = coder.finish();
  std::string bytes;
  ByteWriter writer(bytes);
  writer.write<std::uint8_t>(kModelBitstreamVersion);
  writer.write_block(streams.arithmetic);
  writer.write_bytes(streams.plain);
  bytes.resize(triangles / kModelElementsPerByte + 1);
  return bytes;
}

/// A skinned glTF that has `copies` of a strip of 100,000 triangles, whose indices are in
/// "strip.bin".
std::string character_of_copies(int copies) {
  nlohmann::json gltf = nlohmann::json::parse(TinyCharacter().json);
  gltf.erase("materials");
  gltf["buffers"].push_back({{"uri", "strip.bin"}, {"byteLength", 100'002}});
  gltf["bufferViews"].push_back({{"buffer", 1}, {"byteLength", 100'002}});
  gltf["accessors"][7] = {
      {"bufferView", 2}, {"componentType", 5121}, {"count", 100'002}, {"type", "SCALAR"}};
  nlohmann::json& strip = gltf["meshes"][0]["primitives"][0];
  strip.erase("material");
  strip["mode"] = 5;
  for (int copy = 1; copy < copies; ++copy) {
    gltf["scenes"][0]["nodes"].push_back(gltf["nodes"].size());
    gltf["nodes"].push_back({{"mesh", 0}, {"skin", 0}});
  }
  return gltf.dump();
}

class PastALimit : public Program {
 protected:
  void SetUp() override {}

  static std::string capped(const std::string& command) {
    return fmt::format("{} $T {} --threads 2", ResourceCaps::in_shell(), command);
  }

  std::string refused(const std::string& command, const std::string& name,
                      const std::string& bytes) {
    spill(folder / name, bytes);
    EXPECT_EQ(run(capped(command + (command.ends_with(':') ? "" : " ") + name)), 1) << name << err;
    EXPECT_THAT(err, mentions("error: ", name));
    EXPECT_LT(err.size(), 1000) << name;
    return err;
  }
};

TEST_F(PastALimit, DeepNestingIsRefused) {
  const std::string lists = nested("[", "]");
  const std::string convert = "convert -o out.json";
  EXPECT_THAT(refused("info", "a.gltf", "{\"a\":" + lists + "}"), mentions("nested"));
  EXPECT_THAT(refused(convert, "rig.json", "{\"a\":" + lists + "}"), mentions("nested"));
  EXPECT_THAT(refused(convert, "a.toml", "a = " + lists), mentions("nested"));
  EXPECT_THAT(refused(convert, "b.toml", repeated("a.", 200'000) + "a = 1"), mentions("nested"));
  refused(convert, "a.yaml", "a: " + lists);
  refused("serve --port 0 --tokens", "tokens.json", "{\"rooms\":" + lists + "}");
  EXPECT_THAT(refused("info", "a.x3d", "<X3D>" + nested("<Group>", "</Group>") + "</X3D>"),
              mentions("400"));
  EXPECT_THAT(refused("info", "a.dae", "<COLLADA>" + nested("<a>", "</a>") + "</COLLADA>"),
              mentions("400"));
  EXPECT_THAT(refused("info", "a.bvh",
                      "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 0\n" +
                          nested("JOINT a { OFFSET 0 0 0 CHANNELS 0\n", "}\n")),
              mentions("256"));
}

TEST_F(PastALimit, InstancesThatMultiplyAreRefused) {
  EXPECT_THAT(refused("info", "a.x3d",
                      "<X3D><Scene><Group DEF='g0'><Shape><Box/></Shape></Group>" +
                          doubling_levels(
                              "<Group DEF='g{0}'><Group USE='g{1}'/><Group USE='g{1}'/></Group>") +
                          "</Scene></X3D>"),
              mentions("instances"));
  EXPECT_THAT(refused("info", "a.dae",
                      "<COLLADA><library_nodes><node id='g0'/>" +
                          doubling_levels("<node id='g{0}'><instance_node url='#g{1}'/>"
                                          "<instance_node url='#g{1}'/></node>") +
                          "</library_nodes><library_visual_scenes><visual_scene id='s'><node>"
                          "<instance_node url='#g40'/></node></visual_scene>"
                          "</library_visual_scenes></COLLADA>"),
              mentions("instances"));
  EXPECT_THAT(refused("info", "b.x3d",
                      "<!DOCTYPE X3D [<!ENTITY e0 'a'>" +
                          doubling_levels("<!ENTITY e{0} '&e{1};&e{1};'>") + "]><X3D>&e40;</X3D>"),
              mentions("entity"));
  EXPECT_THAT(
      refused(
          "info", "c.x3d",
          "<X3D><Scene><ProtoDeclare name='p0'><ProtoBody><Group/></ProtoBody></ProtoDeclare>" +
              doubling_levels(
                  "<ProtoDeclare name='p{0}'><ProtoBody><Group><ProtoInstance "
                  "name='p{1}'/><ProtoInstance name='p{1}'/></Group></ProtoBody></ProtoDeclare>") +
              "<ProtoInstance name='p40'/></Scene></X3D>"),
      mentions("prototypes"));
  refused("convert -o out.json", "a.yaml",
          "a0: &a0 [1, 1]\n" + doubling_levels("a{0}: &a{0} [*a{1}, *a{1}]\n"));
  refused("convert -o out.json", "b.yaml", "a: &a [*a, *a]\n");
}

TEST_F(PastALimit, CountsThatAFileCannotHoldAreRefused) {
  for (const std::string format : {"ascii", "binary_little_endian"}) {
    refused("info", "a.ply",
            "ply\nformat " + format +
                " 1.0\nelement vertex 2000000000\nproperty float x\nproperty float y\n"
                "property float z\nend_header\n0 0 0\n");
  }
  refused("info", "a.stl", std::string(80, '\0') + "\xFF\xFF\xFF\x7F" + std::string(50, '\0'));
  refused("info", "a.obj", "v 0 0 0\nf 1 2000000000 1999999999\n");
  refused("info", "a.gltf", R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
    "nodes": [{"mesh": 0}], "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"componentType": 5126, "type": "VEC3", "count": 2000000001}]})");
  refused("info", "a.bvh",
          "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Xposition End Site { OFFSET 0 1 0 } }\n"
          "MOTION\nFrames: 2000000000\nFrame Time: 0.01\n0\n");
  EXPECT_THAT(refused("import -o take", "a.png", png_header(16'000)), mentions("cut off"));
  EXPECT_THAT(refused("info", "b.gltf", meshopt_gltf(88'000'000)), mentions("damaged"));
}

TEST_F(PastALimit, LargeImagesAreRefused) {
  for (const auto& [name, bytes] :
       {std::pair("a.png", png_header(20'000)), {"a.pgm", "P5 20000 20000 65535\n"}})
    EXPECT_THAT(refused("import -o take", name, bytes), mentions("20000x20000", "16384"));
  EXPECT_THAT(refused("node ws://127.0.0.1:1 --source pipe:", "a.pipe",
                      "telemesh-pipe 1\n"
                      R"({"depth_unit_m": 0.001, "depth": {"width": 5000, "height": 5000,)"
                      R"("fx": 570, "fy": 570, "cx": 1, "cy": 1}})"
                      "\n"),
              mentions("16777216"));
}

TEST_F(PastALimit, LargeScenesAndSkeletonsAreRefused) {
  EXPECT_THAT(refused("info", "a.gltf", instanced_gltf(3, 2'500'000)),
              mentions("too many instances"));
  EXPECT_THAT(refused("info", "b.gltf", instanced_gltf(30'000, 50'000)),
              mentions("100000 instances", "too many"));
  EXPECT_THAT(refused("info", "c.gltf", meshopt_gltf(100'000'000)), mentions("1 GiB"));
  std::string balls;
  for (int i = 1; i <= 40'000; ++i) balls += fmt::format("<Shape><Sphere radius='{}'/></Shape>", i);
  EXPECT_THAT(refused("info", "a.x3d", "<X3D><Scene>" + balls + "</Scene></X3D>"),
              mentions("too many triangles"));
  EXPECT_THAT(refused("info", "a.bvh",
                      "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 0\n" +
                          repeated("JOINT a { OFFSET 0 0 0 CHANNELS 0 }\n", 5000)),
              mentions("4096"));
}

TEST_F(PastALimit, LargeCharactersAndLongMotionsAreRefused) {
  spill(folder / "tiny.bin", TinyCharacter::buffer());
  spill(folder / "strip.bin", repeated(std::string("\0\1\2", 3), 33'334));
  EXPECT_THAT(refused("convert -o a.ply", "a.gltf", character_of_copies(101)),
              mentions("too many instances"));
  EXPECT_THAT(refused("serve --demo --port 0 --avatar", "b.gltf", character_of_copies(201)),
              mentions("too many triangles", "20000000"));

  nlohmann::json painted = nlohmann::json::parse(TinyCharacter().json);
  while (painted["materials"].size() <= 65'535)
    painted["materials"].push_back(nlohmann::json::object());
  EXPECT_THAT(refused("serve --demo --port 0 --avatar", "m.gltf", painted.dump()),
              mentions("too many materials"));

  std::string buffer = TinyCharacter::buffer();
  const float last_key_s = 4 * 3600 + 1;
  std::memcpy(&buffer[212], &last_key_s, sizeof last_key_s);
  spill(folder / "tiny.bin", buffer);
  EXPECT_THAT(refused("convert -o a.bvh", "c.gltf", TinyCharacter().json),
              mentions("rise", "four hours"));
}

TEST_F(PastALimit, AMotionOfTooManyFramesOrHoursIsRefused) {
  std::string table = "frame,timestamp_us,joint,x,y,z\n";
  for (const char* time : {"0,0", "1,10000", "2,20000", "3,30000", "4,21000000000"}) {
    for (const char* joint : {"left_shoulder,0.2,1.4,0", "right_shoulder,-0.2,1.4,0",
                              "left_hip,0.1,0.9,0", "right_hip,-0.1,0.9,0"})
      table += fmt::format("{},{}\n", time, joint);
  }
  EXPECT_THAT(refused("convert -o a.bvh", "a.csv", table), mentions("21000 seconds", "--frames"));
  spill(folder / "walk.bvh", MadeWalk().bvh());
  ASSERT_EQ(run("$T loop walk.bvh -o doll.glb"), 0) << err;
  EXPECT_THAT(refused("serve --port 0 --avatar doll.glb", "b.bvh",
                      MadeWalk{.seconds = 15'000, .frames_per_second = 0.1}.bvh()),
              mentions("four hours"));
}

TEST_F(PastALimit, DracoThatUnpacksToTooMuchIsRefused) {
  const auto refusal = [&](int declared, const std::string& stream, int component_type = 5126) {
    spill(folder / "a.bin", stream);
    return refused("info", "a.gltf",
                   fmt::format(R"({{"asset": {{"version": "2.0"}},
      "scenes": [{{"nodes": [0]}}], "nodes": [{{"mesh": 0}}],
      "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}, "extensions": {{
        "KHR_draco_mesh_compression": {{"bufferView": 0, "attributes": {{"POSITION": 0}}}}}}}}]}}],
      "accessors": [{{"componentType": {2}, "type": "VEC3", "count": {0}}}],
      "buffers": [{{"byteLength": {1}, "uri": "a.bin"}}],
      "bufferViews": [{{"buffer": 0, "byteLength": {1}}}]}})",
                               declared, stream.size(), component_type));
  };
  EXPECT_THAT(refusal(180'000'000, "xxx"), mentions("2 GiB"));

  // Headers by Draco's bitstream specification, behind accessors that claim three points. Both ways
  // of writing a count give 2^28.
  using std::string_literals::operator""s;
  const std::string varint = "\x80\x80\x80\x80\x01";
  const std::string word = "\0\0\0\x10"s;
  const std::map<std::string, std::string> headers = {
      {"point cloud", "\2\3\0\0\0\0"s + word},
      {"sequential, faces", "\2\2\1\0\0\0"s + varint + "\3"},
      {"sequential, points", "\2\2\1\0\0\0\1"s + varint},
      {"sequential 2.1", "\2\1\1\0\0\0"s + word + "\3\0\0\0"s},
      {"edgebreaker", "\2\2\1\1\0\0\0\3"s + varint},
      {"edgebreaker 2.1", "\2\1\1\1\0\0\0\0\3"s + varint},
      {"edgebreaker with metadata", "\2\2\1\1\0\x80\0\1\1k\1v\0\0\3"s + varint}};
  for (const auto& [kind, header] : headers)
    EXPECT_THAT(refusal(3, "DRACO" + header), mentions("2 GiB")) << kind;
  // Bytes, and a type that does not exist.
  for (const int type : {5121, 5127})
    EXPECT_THAT(refusal(3, "DRACO" + headers.at("point cloud"), type), mentions("2 GiB")) << type;
}

TEST_F(PastALimit, LargeSurfacesModelsAndGraphsInARecordingAreRefused) {
  const std::string convert = "convert -o %06d.ply";
  EXPECT_THAT(refused(convert, "a.tmv", recording_that_claims<std::uint16_t>({0}, 4097)),
              mentions("4097x", "4096 nodes"));
  EXPECT_THAT(refused(convert, "e.tmv", recording_that_claims<std::uint16_t>({0, 11, 22}, 1025)),
              mentions("1025x1025x1025", "1073741824 in all"));
  EXPECT_THAT(refused(convert, "b.tmv", recording_that_claims<std::uint32_t>({33}, 9'000'000)),
              mentions("9000000 vertices", "8388608"));
  const ModelFrame model{.coded = coded_model_with(kMostModelElements + 1)};
  EXPECT_THAT(
      refused(convert, "c.tmv",
              tmv_beginning() + write_model_messages(model, {.sender = 1})[0] + tmv_ending()),
      mentions("at most 134217728"));
  const auto add_stretches = [](const MessageHeader& header, std::string& payload) {
    if (header.track != Track::kGraph) return;
    MotionGraph graph = *read_graph(payload);
    graph.stretches.resize(MotionGraph::kMostStretches + 1, Stretch(graph.stretches[0]));
    payload = write_graph(graph);
  };
  EXPECT_THAT(refused("graph -o a.bvh", "d.tmv", changed_recording("graph-v1.tmv", add_stretches)),
              mentions("65537 stretches"));
}

TEST_F(PastALimit, ALargeDeformingObjectOrCageIsRefused) {
  Model cloud;
  for (int i = 0; i < 4'200'000; ++i) cloud.positions.emplace_back(i % 2048, i / 2048, 0);
  std::filesystem::create_directory(folder / "clip");
  write_model(folder / "clip/0.ply", cloud);
  std::filesystem::create_hard_link(folder / "clip/0.ply", folder / "clip/1.ply");
  EXPECT_EQ(run(capped("spectral clip -o a.tmv")), 1);
  EXPECT_THAT(err, mentions("clip", "4200000 vertices", "4194304"));

  write_model(folder / "model.ply", bumpy_torus(8, 8));
  write_model(folder / "cage.ply", bumpy_torus(40, 26));
  EXPECT_EQ(run(capped("serve model.ply --port 0 --mode spectral --cage cage.ply")), 1);
  EXPECT_THAT(err, mentions("cage.ply", "1040 points", "1000"));
}

TEST_F(PastALimit, AnObjectWithTooManyVerticesForItsCageIsRefused) {
  write_model(folder / "model.ply", bumpy_torus(420, 420));
  Model cage = bumpy_torus(40, 25);
  for (std::size_t v = 0; v < cage.positions.size(); ++v)
    cage.positions[v] += 0.2F * cage.normals.values[v];
  write_model(folder / "cage.ply", cage);
  EXPECT_EQ(run(capped("serve model.ply --port 0 --mode spectral --cage cage.ply")), 1);
  EXPECT_THAT(err, mentions("model.ply", "cage of 1000 points", "--max-triangles"));
}

TEST_F(PastALimit, ALongWavIsNotWritten) {
  const auto slow_down = [](MessageHeader& header, const std::string& /*payload*/) {
    header.timestamp_us = header.number * std::int64_t{5} * 3600 * 1'000'000;
  };
  EXPECT_THAT(refused("convert -o a.wav", "a.tmv", changed_recording("ball-v1.tmv", slow_down)),
              mentions("four hours", "--frames"));
}

TEST_F(PastALimit, AWavOfAnAbsurdRateIsRefused) {
  std::filesystem::copy(golden_file("take-v1"), folder / "take",
                        std::filesystem::copy_options::recursive);
  for (const std::uint32_t rate : {999, 1'000'001}) {
    std::string wav = slurp(golden_file("audio.wav"));
    std::memcpy(&wav[24], &rate, sizeof rate);
    EXPECT_THAT(refused("import take -o new --sound", "a.wav", wav),
                mentions(std::to_string(rate)));
  }
}

TEST_F(PastALimit, AGlbThatWouldPassFourGibIsRefusedBeforeItIsWritten) {
  write_model(folder / "big.ply", bumpy_torus(200, 200));
  std::filesystem::create_directory(folder / "clip");
  for (int n = 0; n < 3000; ++n)
    std::filesystem::create_hard_link(folder / "big.ply", folder / fmt::format("clip/{}.ply", n));
  // No file may pass 50 MB.
  EXPECT_EQ(run("ulimit -f 100000; " + capped("convert clip -o a.glb")), 1);
  EXPECT_THAT(err, mentions("4 GiB", "%06d", "--max-triangles"));
  EXPECT_EQ(run("ls -A | grep -e glb -e partial"), 1) << out;
}

TEST_F(PastALimit, ALargeChunkOfABagIsRefused) {
  constexpr std::size_t kSize = 300 << 20;
  const std::string head =
      "#ROSBAG V2.0\n" +
      BagFile::pack(BagFile::pack("op=\5", "compression=none"), static_cast<int>(kSize));
  spill(folder / "a.bag", head);
  std::filesystem::resize_file(folder / "a.bag", head.size() + kSize + 1);
  EXPECT_EQ(run(capped("info a.bag")), 1);
  EXPECT_THAT(err, mentions("a.bag", "256 MiB"));
}

TEST_F(PastALimit, AGraphOfTooManyStretchesIsNotMade) {
  for (int clip = 1; clip <= 255; ++clip) {
    const MadeWalk walk{
        .seconds = 3, .frames_per_second = 10, .arms_rise_deg = 0, .begins_s = 0.37 * clip};
    spill(folder / fmt::format("{}.bvh", clip), walk.bvh());
  }
  EXPECT_EQ(run(capped("graph -o a.tmv *.bvh")), 1);
  EXPECT_THAT(err, mentions("too many cuts", "65536", "--threshold"));
  EXPECT_FALSE(std::filesystem::exists(folder / "a.tmv"));
}

TEST_F(PastALimit, TooManyClipsOrShardsAreRefused) {
  EXPECT_EQ(run(capped("graph -o a.tmv" + repeated(" a.bvh", 256))), 1);
  EXPECT_THAT(err, mentions("255 clips"));
  EXPECT_EQ(run(capped("reconstruct take -o a.tmv --shard 0/1000001")), 2);
  EXPECT_THAT(err, mentions("to 1000000"));
}

}  // namespace
}  // namespace telemesh
