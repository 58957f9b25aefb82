#include <gmock/gmock.h>

#include "cli/program.h"

namespace telemesh {
namespace {

using TriangulateProgram = Program;

TEST_F(TriangulateProgram, RaggedFoldersWorkAndAWrongCalibrationIsNamed) {
  ASSERT_EQ(run("$T simulate -o dance --frames 0:12 --keypoints --no-color --sensor kinect1"), 0)
      << err;
  std::filesystem::remove(folder / "dance/keypoints/cam1/cam1_000000000011_keypoints.json");
  spill(folder / "dance/keypoints/cam2/cam2_000000000003_keypoints.json", "");
  spill(folder / "dance/keypoints/cam3/cam3_000000000004_keypoints.json",
        "\xEF\xBB\xBF{\"people\": [{}]}\r\n");
  ASSERT_EQ(run("$T triangulate dance -o m.csv --report r.json && $T triangulate dance --model "
                "BODY_25 -o m.trc && "
                "$T triangulate dance -o m.bvh && $T convert m.bvh -o m.glb"),
            0)
      << err;
  const nlohmann::json report = json("r.json");
  EXPECT_EQ(report["model"], "body25");
  EXPECT_EQ(report["people"], 1);
  EXPECT_EQ(report["frames"], 12);
  EXPECT_EQ(report["cameras"][1]["used_frames"], 11);

  const auto refusal = [&](const std::string& options) {
    EXPECT_EQ(run("$T triangulate dance -o bad.csv " + options), 1) << options;
    return err;
  };
  EXPECT_THAT(refusal("--calibration take/rig.json"),
              testing::HasSubstr("has 5 cameras, and the keypoints have 4 folders"));
  EXPECT_THAT(refusal("--model coco17"), testing::HasSubstr("25 keypoints"));
  nlohmann::json rig = json("dance/rig.json");
  for (std::size_t k = 0; k < 4; ++k)
    rig["cameras"][k]["world_from_depth"][1][3] = 0.7 * static_cast<double>(k);
  spill(folder / "other.json", rig.dump());
  EXPECT_THAT(refusal("--calibration other.json"),
              testing::HasSubstr("other.json does not fit the keypoints"));
  spill(folder / "dance/keypoints/cam0/cam0_000000000005_keypoints.json", "{\"people\": [");
  EXPECT_THAT(refusal(""), testing::HasSubstr("cam0_000000000005_keypoints.json"));
  EXPECT_FALSE(std::filesystem::exists(folder / "bad.csv"));
}

}  // namespace
}  // namespace telemesh
