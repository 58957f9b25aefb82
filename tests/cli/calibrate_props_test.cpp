#include <regex>

#include "program.h"
#include "telemesh/evaluation/pose_errors.h"
#include "telemesh/io/rig_file.h"

namespace telemesh {
namespace {

TEST_F(Program, CalibratesFromTheBoxesThatItSimulates) {
  ASSERT_EQ(run("$T simulate --prop boxes --cameras 3 --frames 0:2 --rotation-error 30 -o boxes"),
            0)
      << err;
  ASSERT_EQ(run("$T calibrate boxes --from boxes -o rig.json"), 0) << err;
  const PoseError error = worst_pose_error(read_rig(folder / "rig.json").cameras,
                                           read_rig(folder / "boxes/truth/rig.json").cameras);
  EXPECT_LT(error.angle_deg, 0.2);
  EXPECT_LT(error.position_mm, 5);

  EXPECT_EQ(run("$T calibrate take --from boxes -o none.json"), 1);
  EXPECT_THAT(err, mentions("no camera sees the structure"));
  EXPECT_FALSE(std::filesystem::exists(folder / "none.json"));
  expect_to_outlive_failures("$T calibrate boxes --from boxes -o rig.json --overwrite",
                             "rig.json rig.overlay.png");
  EXPECT_EQ(run("$T calibrate take --from board --structure a.obj -o none.json"), 2);
  EXPECT_EQ(run("$T calibrate take -o none.json"), 2);
  EXPECT_FALSE(has_partial_files());
}

TEST_F(Program, FindsRealCamerasOnTheirSideFromARealStructure) {
  SKIP_WITHOUT_REAL_DATA();
  const std::filesystem::path take = real_data("takes/vcl3d-boxes");
  ASSERT_EQ(
      run(fmt::format("$T calibrate '{0}' --from boxes --structure '{0}/structure.obj' -o rig.json",
                      take.string())),
      0)
      << err;
  const std::vector<Camera> found = read_rig(folder / "rig.json").cameras;
  const auto estimates = nlohmann::json::parse(slurp(take / "estimated-structure-from-depth.json"));
  std::vector<Camera> estimated = found;
  for (Camera& camera : estimated) {
    for (int i = 0; i < 12; ++i) {
      (*camera.world_from_depth)(i / 4, i % 4) = estimates[camera.name][i / 4][i % 4];
    }
  }
  // The estimates are good to about 1.5 degrees and a few centimetres.
  const PoseError error = worst_pose_error(found, estimated);
  EXPECT_LT(error.angle_deg, 1.5);
  EXPECT_LT(error.position_mm, 50);
  for (std::size_t c = 0; c < found.size(); ++c) {
    EXPECT_NEAR(found[c].world_from_depth->translation().y(),
                estimated[c].world_from_depth->translation().z() + 0.81, 0.05);
  }
}

TEST_F(Program, PrintsMarkersAndBoardsAtTheirTrueSize) {
  // Black squares are in millimetres, under a scale of 72 points to the inch.
  const auto printed_width_mm = [](const std::string& page) {
    const std::regex square(R"(([0-9.]+) [0-9.]+ ([0-9.]+) [0-9.]+ re)");
    Eigen::AlignedBox1d span;
    for (std::sregex_iterator at(page.begin(), page.end(), square), end; at != end; ++at) {
      span.extend(Eigen::Vector<double, 1>(std::stod((*at)[1])));
      span.extend(Eigen::Vector<double, 1>(std::stod((*at)[1]) + std::stod((*at)[2])));
    }
    return span.sizes()[0];
  };
  ASSERT_EQ(
      run("$T calibrate --from boxes --sheets a.pdf && $T calibrate --from board --sheets b.pdf"),
      0)
      << err;
  const std::string boxes = slurp(folder / "a.pdf");
  EXPECT_THAT(boxes,
              mentions("/Count 34", "/MediaBox [0 0 595.276 841.890]", "2.834646 0 0 -2.834646"));
  EXPECT_NEAR(printed_width_mm(boxes.substr(boxes.find("Marker 32"))), 130, 0.01);
  EXPECT_NEAR(printed_width_mm(slurp(folder / "b.pdf")), 770, 0.01);
  EXPECT_EQ(run("$T calibrate --from person --sheets c.pdf"), 2);
}

TEST_F(Program, FitsAColourLensToATable) {
  std::string table = "Camera;X;Y;Z;U;V\r\ncam1;0;0;0.1;-inf;-inf\r\n";
  for (int i = 0; i < 75; ++i) {
    const Eigen::Vector3d p =
        Eigen::Array3i(i % 5 - 2, i / 5 % 5 - 2, 10 + i / 25 * 8).cast<double>() / 10;
    table += fmt::format("cam1;{};{};{};{};{}\r\n", p.x(), p.y(), p.z(),
                         200 * (p.x() + 0.05) / p.z() + 90, 210 * p.y() / p.z() + 80);
  }
  spill(folder / "map.csv", table);
  ASSERT_EQ(run("$T calibrate take --color-table map.csv -o rig.json"), 0) << err;
  const std::vector<Camera> cameras = read_rig(folder / "rig.json").cameras;
  EXPECT_NEAR(cameras[1].color_lens().fy, 210, 1e-3);
  EXPECT_NEAR(cameras[1].color_from_depth.translation().x(), 0.05, 1e-6);
  EXPECT_EQ(cameras[0].color, read_rig(folder / "take/rig.json").cameras[0].color);

  EXPECT_EQ(run("$T calibrate take --color-table map.csv -o rig.json"), 1);
  EXPECT_THAT(err, mentions("--overwrite"));
  spill(folder / "map.csv", table + "cam9;0;0;1;5;5\r\n");
  EXPECT_EQ(run("$T calibrate take --color-table map.csv -o other.json"), 1);
  EXPECT_THAT(err, mentions("line 78", "cam9"));
}

}  // namespace
}  // namespace telemesh
