#include <gmock/gmock.h>

#include "program.h"
#include "support/recorder_files.h"
#include "telemesh/codec/crc32.h"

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

class PastALimit : public Program {
 protected:
  void SetUp() override {}

  /// With a gigabyte and twenty seconds of processor time.
  static std::string capped(const std::string& command) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    const char* caps = "";  // The sanitizers reserve terabytes.
#else
    const char* caps = "ulimit -d 1000000; ulimit -t 20;";
#endif
    return fmt::format("{} $T {} --threads 2", caps, command);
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

TEST_F(PastALimit, TooManyClipsOrShardsAreRefused) {
  EXPECT_EQ(run(capped("graph -o a.tmv" + repeated(" a.bvh", 256))), 1);
  EXPECT_THAT(err, mentions("255 clips"));
  EXPECT_EQ(run(capped("reconstruct take -o a.tmv --shard 0/1000001")), 2);
  EXPECT_THAT(err, mentions("to 1000000"));
}

}  // namespace
}  // namespace telemesh
