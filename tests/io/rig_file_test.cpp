#include "telemesh/io/rig_file.h"

#include "support/refusal.h"
#include "support/test_files.h"

namespace telemesh {
namespace {

std::string golden_rig_with(std::string_view from, std::string_view to) {
  std::string text = slurp(golden_file("take-v1/rig.json"));
  return text.replace(text.find(from), from.size(), to);
}

Rig rig_from_text(std::string_view text) {
  const ScratchFolder folder;
  spill(folder / "rig.json", text);
  return read_rig(folder / "rig.json");
}

void expect_golden_camera(const Rig& rig) {
  ASSERT_EQ(rig.cameras.size(), 1U);
  const Camera& camera = rig.cameras[0];
  EXPECT_EQ(camera.name, "cam0");
  EXPECT_EQ(camera.depth_unit_m, 0.0005);
  EXPECT_EQ(camera.depth, (Lens{8,
                                6,
                                7.5,
                                7.25,
                                3.5,
                                2.5,
                                {0.1, -0.02, 0.001, 0.002, 0.003, 0.04, 0.005, 0.006},
                                LensModel::kRational6Kt,
                                {0.01, -0.02},
                                1.7}));
  EXPECT_EQ(camera.color, Lens::pinhole(16, 12, 15));
  EXPECT_EQ(camera.color_from_depth.translation(), Eigen::Vector3d(0.03, 0, 0));
  EXPECT_EQ(*camera.world_from_depth * Eigen::Vector3d(0, 0, 2), Eigen::Vector3d(0, 1.25, 0));
  EXPECT_EQ(camera.clock_offset_us, -250);
}

TEST(RigFile, VersionOneOpensAndSurvivesARewriteWithItsUnknownKeys) {
  const Rig rig = read_rig(golden_file("take-v1/rig.json"));
  expect_golden_camera(rig);
  expect_golden_camera(rig_from_text(format_rig(rig)));
  EXPECT_THAT(format_rig(rig), mentions("north hall", "A-17", "coating"));
}

TEST(RigFile, AByteOrderMarkCrlfAndCommentsJustWork) {
  std::string text = "\xEF\xBB\xBF// Tuesday\r\n";
  for (const char c : golden_rig_with("\"studio\"", "/* moved */ \"studio\"")) {
    text += c == '\n' ? "\r\n" : std::string(1, c);
  }
  expect_golden_camera(rig_from_text(text));
}

TEST(RigFile, EachFaultIsNamedWithTheFile) {
  const std::vector<std::array<std::string, 3>> faults = {
      {"[0, 0, -1, 2]", "[0, 0, -1.1, 2]", "not rigid"},
      {"[0, 0, -1, 2]", "[0, 0, 1, 2]", "mirrors"},
      {"[-1, 0, 0, 0], [0, 0, 0, 1]", "[-1, 0, 0, 0], [2, 1, 0, 1]", "column by column"},
      {"[0, 0, -1, 2]", "[0, 0, -1, 2000]", "millimetres"},
      {"0, 0, 0.03]", "0, 0, 30]", "millimetres"},
      {"0.0005", "1", "depth_unit_m"},
      {"\"fx\": 7.5,", "", "has no \"fx\""},
      {"\"cam0\"", "\"../cam0\"", "name of a folder"},
      {"\"version\": 1", "\"version\": 2", "Update telemesh"},
      {"\"studio\":", "\"studio\"", "line 4"}};
  for (const auto& fault : faults) {
    EXPECT_THAT(refusal_of([&] { rig_from_text(golden_rig_with(fault[0], fault[1])); }),
                mentions("rig.json", fault[2]));
  }
}

}  // namespace
}  // namespace telemesh
