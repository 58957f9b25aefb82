#include "telemesh/io/calibration_files.h"

#include "support/analytic_scene.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/core/bytes.h"
#include "telemesh/io/calibration_writers.h"

namespace telemesh {
namespace {

class CalibrationFiles : public testing::Test {
 protected:
  Calibration read(std::string_view name, std::string_view text) {
    spill(folder / name, text);
    return read_calibration(folder / name, warnings);
  }

  /// Depth cameras with a distorting colour camera beside each.
  static std::vector<Camera> studio() {
    std::vector<Camera> cameras = camera_ring(3, 0.7);
    for (Camera& camera : cameras) {
      camera.color = Lens{1280, 720, 610, 612, 630.25, 355, {0.1, -0.05, 0.001, 0.002, 0.01}};
      camera.color_from_depth =
          Eigen::Translation3d(-0.03, 0, 0) * Eigen::AngleAxisd(0.1, Eigen::Vector3d::UnitX());
    }
    cameras[1].name = "Café\"2\"";
    return cameras;
  }

  ScratchFolder folder;
  std::vector<std::string> warnings;
};

Eigen::Vector2d pixel_in(const Camera& camera, const Eigen::Vector3d& point) {
  return camera.color_lens().pixel_of(
      (camera.color_from_depth * camera.depth_from_world() * point).hnormalized());
}

TEST_F(CalibrationFiles, WhatIsWrittenForOthersPutsTheSameCamerasBack) {
  const std::vector<Camera> cameras = studio();
  write_colmap(cameras, folder / "model", warnings);
  write_pose2sim(cameras, folder / "Calib.toml", warnings);
  for (const char* name : {"model", "model/images.txt", "Calib.toml"}) {
    std::vector<Camera> restored = {cameras[2], cameras[0], cameras[1]};
    for (Camera& camera : restored) {
      camera.world_from_depth.reset();
      camera.color = Lens{1280, 720};
    }
    apply_calibration(read_calibration(folder / name, warnings), restored, warnings);
    for (std::size_t k = 0; k < cameras.size(); ++k) {
      EXPECT_EQ(restored[k].color, cameras[(k + 2) % 3].color) << name;
      EXPECT_TRUE(
          restored[k].depth_from_world().isApprox(cameras[(k + 2) % 3].depth_from_world(), 1e-6))
          << name;
    }
  }
}

TEST_F(CalibrationFiles, ColmapsTextFromASpreadsheetIsRefusedByTheCause) {
  spill(folder / "text/images.txt", "7 1 0 0 0 0 0 2 3 a.jpg\n");
  for (const char* text : {"3;PINHOLE;640;480;500;500;320;240", R"("3" "PINHOLE")", "Lenses"}) {
    EXPECT_THAT(refusal_of([&] { read("text/cameras.txt", text); }),
                mentions("line 1", "spaces alone", "title"));
  }
}

TEST_F(CalibrationFiles, ColmapsTextAndBinaryHaveTheirPixelCentresAtHalves) {
  spill(folder / "text/images.txt",
        "# a comment\r\n7 1 0 0 0 0 0 2 3 left side.jpg\r\n1.5 2.5 -1\r\n");
  std::string lenses;
  ByteWriter lens_writer(lenses);
  lens_writer.write<std::uint64_t>(1);
  for (const int number : {3, 2}) lens_writer.write<std::uint32_t>(number);
  for (const int side : {640, 480}) lens_writer.write<std::uint64_t>(side);
  for (const double number : {500.0, 320.0, 240.0, 0.1}) lens_writer.write<double>(number);
  std::string images;
  ByteWriter image_writer(images);
  image_writer.write<std::uint64_t>(1);
  image_writer.write<std::uint32_t>(7);
  for (const int number : {1, 0, 0, 0, 0, 0, 2}) image_writer.write<double>(number);
  image_writer.write<std::uint32_t>(3);
  images += std::string("left side.jpg") + '\0';
  image_writer.write<std::uint64_t>(1);
  images += std::string(24, 'x');
  spill(folder / "binary/images.bin", images);
  for (const Calibration& calibration :
       {read("text/cameras.txt", "3\tSIMPLE_RADIAL 640 480 500 320 240 0.1"),
        read("binary/cameras.bin", lenses)}) {
    ASSERT_EQ(calibration.rig.cameras.size(), 1U);
    EXPECT_EQ(calibration.rig.cameras[0].name, "left side");
    EXPECT_TRUE(pixel_in(calibration.rig.cameras[0], {1, 0, 0})
                    .isApprox(Eigen::Vector2d(319.5 + 250 * 1.025, 239.5)));
  }
  for (std::size_t size = 0; size < images.size(); ++size) {
    EXPECT_THAT(refusal_of([&] { read("binary/images.bin", images.substr(0, size)); }),
                mentions("images.bin"));
  }
}

constexpr std::string_view kTomlCamera =
    "size = [640, 480]\nmatrix = [[500, 0, 320], [0, 500, 240], [0, 0, 1]]\nrotation = [0, 0, 0]\n";

TEST_F(CalibrationFiles, Pose2SimHasZUpAndAniposeMayHaveMillimetres) {
  const Calibration upright =
      read("a.toml", fmt::format("[cam_01]\n{}translation = [-1, -2, -3]\n", kTomlCamera));
  EXPECT_TRUE(upright.rig.cameras[0].depth_viewpoint().center().isApprox(Eigen::Vector3f(2, 3, 1)));
  const Calibration anipose = read(
      "b.toml", fmt::format("[cam_0]\nname = \"A\"\n{}translation = [0, 0, -2500]\n[metadata]\n",
                            kTomlCamera));
  EXPECT_TRUE(
      anipose.rig.cameras[0].depth_viewpoint().center().isApprox(Eigen::Vector3f(0, 0, 2.5)));
  EXPECT_THAT(warnings, testing::ElementsAre(mentions("millimetres")));
}

TEST_F(CalibrationFiles, RosLensesAreReadAndServeForEveryCamera) {
  const Calibration lens =
      read("ost.yaml",
           "image_width: 256\nimage_height: 256\ncamera_matrix:\n  data: [300, 0, 120, 0, 301, "
           "130, 0, 0, 1]\n"
           "distortion_model: plumb_bob\ndistortion_coefficients:\n  data: [0.1, 0, 0, 0, 0]\n");
  std::vector<Camera> cameras = studio();
  apply_calibration(lens, cameras, warnings);
  EXPECT_EQ(cameras[2].depth, (Lens{256, 256, 300, 301, 120, 130, {0.1}}));
  EXPECT_EQ(cameras[2].color, studio()[2].color);
}

TEST_F(CalibrationFiles, FaultsAreNamed) {
  std::vector<Camera> cameras = {studio()[0]};
  const Calibration other =
      read("a.toml", fmt::format("[cam_01]\n{}translation = [0, 0, 2]\n", kTomlCamera));
  EXPECT_THAT(refusal_of([&] { apply_calibration(other, cameras, warnings); }),
              mentions("another resolution", "640x480", "1280x720"));
  cameras = studio();
  EXPECT_THAT(refusal_of([&] { apply_calibration(other, cameras, warnings); }),
              mentions("cam_01", cameras[1].name));
  EXPECT_THAT(refusal_of([&] { read("b.toml", "[cam_01]\nsize = [1"); }),
              mentions("b.toml", "line 2"));
  EXPECT_THAT(
      refusal_of([&] { read("c.toml", fmt::format("[c]\n{}fisheye = true", kTomlCamera)); }),
      mentions("fisheye"));
  EXPECT_THAT(refusal_of([&] { read("d.yaml", "a: &a [*a]"); }), mentions("d.yaml"));
  EXPECT_THAT(refusal_of([&] {
                read("e.json", R"({"width":9,"height":9,"intrinsic_matrix":[5,0,4,0,5,4,0,0,1]})");
              }),
              mentions("swapped"));
  EXPECT_THAT(refusal_of([&] { read("Config.toml", "[project]\nrate = 3"); }),
              mentions("no cameras"));
}

TEST_F(CalibrationFiles, TheRealFilesGiveTheirOwnFigures) {
  SKIP_WITHOUT_REAL_DATA();
  const auto cameras_of = [&](const char* path) {
    return read_calibration(real_data(path), warnings).rig.cameras;
  };
  EXPECT_EQ(cameras_of("calibration/open3d/camera_primesense.json")[0].depth,
            Lens::pinhole(640, 480, 525));
  EXPECT_NEAR(cameras_of("calibration/open3d/camera_trajectory.json")[0]
                  .depth_from_world()
                  .translation()
                  .x(),
              -2.18885, 1e-5);
  EXPECT_EQ(cameras_of("calibration/colmap").size(), 11U);
  const Camera kinect = cameras_of("calibration/opencv-kinect2")[0];
  EXPECT_NEAR(kinect.depth.fx, 366.948, 1e-3);
  EXPECT_NEAR(kinect.color_from_depth(0, 1), -0.016871, 1e-6);
  EXPECT_NEAR(cameras_of("calibration/azure-kinect")[0].color_from_depth.translation().x(), -0.0321,
              1e-4);
  EXPECT_NEAR(cameras_of("calibration/cwipc-kinect")[0].color_viewpoint().center().y(), 1.36806,
              1e-5);
  // The laboratory's cameras stand upright, above its floor, and look at a person near the origin.
  for (const Camera& camera : cameras_of("keypoints/Calib_qualisys.toml")) {
    EXPECT_GT(camera.depth_viewpoint().center().y(), 1);
    EXPECT_LT(pixel_in(camera, {0, 1, 0}).y() + 200, pixel_in(camera, {0, 0, 0}).y());
  }
}

}  // namespace

}  // namespace telemesh
