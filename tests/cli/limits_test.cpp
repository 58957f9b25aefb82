#include <gmock/gmock.h>

#include "program.h"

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

class PastALimit : public Program {
 protected:
  void SetUp() override {}

  /// Runs the command on the file, with a gigabyte and twenty seconds of processor time.
  std::string refused(const std::string& command, const std::string& name,
                      const std::string& bytes) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    const char* caps = "";  // The sanitizers reserve terabytes.
#else
    const char* caps = "ulimit -d 1000000; ulimit -t 20;";
#endif
    spill(folder / name, bytes);
    EXPECT_EQ(run(fmt::format("{} $T {} {} --threads 2", caps, command, name)), 1) << name << err;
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
}

}  // namespace
}  // namespace telemesh
