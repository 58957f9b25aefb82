#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/io/bone_map_file.h"
#include "telemesh/io/tracked_rows.h"
#include "telemesh/io/trc_file.h"

namespace telemesh {
namespace {

TEST(TrcFile, TheGoldenFileIsWrittenAndRead) {
  const std::vector<SkeletonRow> rows = {{0, "head", {0, 1.625F, -0.25F}, 0, 0},
                                         {3, "left_knee", {0.125F, 0.5F, 0.0625F}, 0, 100'000}};
  EXPECT_EQ(format_trc(rows, "markers.trc", 30, 0), slurp(golden_file("markers.trc")));
  EXPECT_EQ(read_trc(golden_file("markers.trc")), rows);
}

TEST(TrcFile, MillimetresBlanksAndOtherProgramsNamesGiveABody) {
  const ScratchFolder folder;
  spill(folder / "a.trc",
        "PathFileType\t4\r\nDataRate\tUnits\r\n100\tmm\r\n"
        "Frame#\tTime\tAda:LHip\t\t\tC7\t\t\tHip_"
        "R\t\t\tLKnee\r\n\t\tX1\tY1\tZ1\r\n"
        "1\t0\t100\t900,5\t0\t1\t2\t3\t-100\t900,5\t0\t\t\t\r\n");
  std::set<std::string> unknown;
  const std::vector<TrackedFrame> frames = frames_of_rows(read_trc(folder / "a.trc"), "", unknown);
  EXPECT_THAT(unknown, testing::ElementsAre("C7"));
  ASSERT_EQ(frames.size(), 1U);
  const TrackedBody& body = frames[0].bodies.at(0);
  EXPECT_TRUE(
      body.points[index_of(BodyPoint::kHipCenter)].isApprox(Eigen::Vector3f(0, 0.9005F, 0)));
  EXPECT_EQ(body.confidence[index_of(BodyPoint::kLeftKnee)], 0);
}

TEST(TrcFile, ASpreadsheetsSeparatorsGiveTheSameRows) {
  const ScratchFolder folder;
  const std::string clean = slurp(golden_file("markers.trc"));
  for (const auto& [separator, point, quote] :
       {std::tuple(",", '.', ""), {";", '.', ""}, {";", ',', ""}, {",", ',', "\""}}) {
    std::string text = fmt::format("My markers{0}{0}\n{0}{0}\n{1}", separator, quote);
    for (const char c : clean) {
      text += c == '\t'   ? fmt::format("{0}{1}{0}", quote, separator)
              : c == '\n' ? fmt::format("{0}\r\n{0}", quote)
                          : std::string(1, c == '.' ? point : c);
    }
    spill(folder / "a.trc", text + quote);
    EXPECT_EQ(read_trc(folder / "a.trc"), read_trc(golden_file("markers.trc"))) << text;
  }
}

TEST(TrcFile, ALineThatIsCutOffIsNamed) {
  const ScratchFolder folder;
  const std::string whole = slurp(golden_file("markers.trc"));
  spill(folder / "cut.trc", whole.substr(0, whole.size() - 10));
  EXPECT_THAT(refusal_of([&] { read_trc(folder / "cut.trc"); }), mentions("line 8", "cut off"));
}

TEST(BoneMapFile, VersionOneIsRead) {
  const BoneMap map = read_bone_map(golden_file("bone-map-v1.json"));
  EXPECT_EQ(map.motion[0], "Head");
  EXPECT_EQ(map.character[2], "LeftForeArm");
  EXPECT_EQ(map.character[12], "rightfoot");
  EXPECT_THAT(map.drives,
              testing::ElementsAre(testing::Pair("Spine1", "Neck"), testing::Pair("Spine1", "Head"),
                                   testing::Pair("LeftForeArm", "LeftHand")));
  EXPECT_THAT(map.still, testing::ElementsAre("RightHand"));
}

TEST(BoneMapFile, MistakesAreNamed) {
  const ScratchFolder folder;
  const auto refusal = [&](std::string_view text) {
    spill(folder / "map.json", text);
    return refusal_of([&] { read_bone_map(folder / "map.json"); });
  };
  EXPECT_THAT(refusal(R"({"version": 2})"), mentions("newer telemesh"));
  EXPECT_THAT(refusal(R"({"drive": {}})"), mentions("\"drive\"", "drives"));
  EXPECT_THAT(refusal(R"({"motion": {"tail": "x"}})"), mentions("tail", "left upper arm"));
  EXPECT_THAT(refusal(R"({"drives": {"Hips": 3}})"), mentions("Hips", "text"));
}

}  // namespace

}  // namespace telemesh
