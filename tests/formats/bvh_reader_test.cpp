#include "telemesh/formats/bvh_reader.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

constexpr std::string_view kArmBvh = R"(HIERARCHY
ROOT Upper Arm
{
  OFFSET 9 9 9
  CHANNELS 5 Xposition Yposition Zposition Zrotation Xrotation
  JOINT Elbow
  {
    OFFSET 0 2 0
    CHANNELS 1 Yposition
    End Site
    {
      OFFSET 1 0 0
    }
  }
}
MOTION
Frames: 2
Frame Time: 0.5
0 0 0 0 0 2
1.5 0 0 90 90 3)";

std::string edited_bvh(std::string_view from, std::string_view to) {
  std::string text(kArmBvh);
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

Eigen::Vector3f last_bvh_tip(std::string_view text) {
  const Result<Motion> motion = decode_bvh(text);
  if (motion) return forward_kinematics(motion->skeleton, motion->pose(1)).back().translation();
  ADD_FAILURE() << motion.error().message;
  return Eigen::Vector3f::Zero();
}

std::string bvh_refusal(std::string_view text) {
  const Result<Motion> motion = decode_bvh(text);
  return motion ? "" : motion.error().message;
}

TEST(BvhReader, PositionsReplaceOffsetsAndRotationsComposeInTheirOrder) {
  // The tip is (1, 3, 0) from the root: about X it goes to (1, 0, 3), then about Z to (0, 1, 3).
  EXPECT_TRUE(last_bvh_tip(kArmBvh).isApprox(Eigen::Vector3f(1.5F, 1, 3)));
  EXPECT_TRUE(last_bvh_tip(edited_bvh("Zrotation Xrotation", "Xrotation Zrotation"))
                  .isApprox(Eigen::Vector3f(-1.5F, 0, 1)));
  const Motion motion = *decode_bvh(kArmBvh);
  EXPECT_EQ(motion.skeleton.find("Upper Arm"), 0);
  EXPECT_EQ(motion.skeleton.find("Elbow_End"), 2);
  EXPECT_EQ(motion.clip.duration_s(), 0.5);
}

TEST(BvhReader, SpacingLineEndsAndSpellingDoNotMatter) {
  for (const std::string& text :
       {edited_bvh("\n", "\r\n"), edited_bvh(" ", "\t"), edited_bvh(" ", "\xC2\xA0"),
        edited_bvh("\n", " "), edited_bvh("90 90", "90\n\n+9e1"), edited_bvh(".", ","),
        edited_bvh("OFFSET", "offset"), "\xEF\xBB\xBF" + std::string(kArmBvh)}) {
    EXPECT_TRUE(last_bvh_tip(text).isApprox(Eigen::Vector3f(1.5F, 1, 3))) << text;
  }
}

TEST(BvhReader, EveryTruncationIsRefused) {
  for (std::size_t size = 0; size < kArmBvh.size(); ++size) {
    EXPECT_FALSE(decode_bvh(kArmBvh.substr(0, size))) << size;
  }
}

TEST(BvhReader, FaultsAreNamedWithTheirCountsOrLine) {
  using testing::HasSubstr;
  EXPECT_THAT(bvh_refusal(edited_bvh("Frames: 2", "Frames: 9000000000000")),
              HasSubstr("declares 9000000000000 frames of 6 channels, but holds 2."));
  EXPECT_THAT(bvh_refusal(edited_bvh("Frames: 2", "Frames: 1")), HasSubstr("but holds 2."));
  EXPECT_THAT(bvh_refusal(edited_bvh("1.5", "nan")), HasSubstr("line 20 has \"nan\""));
  EXPECT_THAT(bvh_refusal(edited_bvh("Zrotation", "Wrotation")), HasSubstr("line 5"));
  EXPECT_THAT(bvh_refusal(edited_bvh("0.5", "0")), HasSubstr("frame time"));
}

TEST(BvhReader, AbsurdNestingIsRefused) {
  std::string text = "HIERARCHY ROOT a { OFFSET 0 0 0\n";
  for (int i = 0; i < 100000; ++i) text += "JOINT a { OFFSET 0 0 0\n";
  EXPECT_THAT(bvh_refusal(text), testing::HasSubstr("line 257: joints are nested"));
}

}  // namespace
}  // namespace telemesh
