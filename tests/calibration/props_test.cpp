#include <numbers>

#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/calibration/box_markers.h"
#include "telemesh/calibration/calibration.h"
#include "telemesh/calibration/from_board.h"
#include "telemesh/calibration/from_boxes.h"
#include "telemesh/calibration/still_frames.h"
#include "telemesh/capture/take_source.h"
#include "telemesh/evaluation/pose_errors.h"
#include "telemesh/io/mesh_reader.h"
#include "telemesh/studio/prop_performers.h"
#include "telemesh/studio/random_layout.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"
#include "telemesh/vision/box_structure.h"

namespace telemesh {
namespace {

/// What a studio films, without its poses, masks or backgrounds.
class PropFootage final : public FrameSource {
 public:
  PropFootage(const StudioOptions& options, Performers props)
      : studio_(options, std::move(props), default_executor()),
        cameras_(studio_.cameras().begin(), studio_.cameras().end()) {
    for (Camera& camera : cameras_) camera.world_from_depth.reset();
  }

  [[nodiscard]] std::string name() const override { return "footage"; }
  [[nodiscard]] std::span<const Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override {
    return studio_.frame_numbers();
  }
  void read(int number, FrameGroup& group) const override {
    studio_.read(number, group);
    for (CameraFrame& view : group.views) view.mask = {};
  }

  void expect_found_by(const FirstGuess& guess) const {
    const CalibratedRig rig = finish_calibration(guess, default_executor());
    for (const CameraFit& fit : rig.fits) EXPECT_EQ(fit.fault, "");
    const PoseError error = worst_pose_error(rig.cameras, studio_.true_cameras());
    EXPECT_LT(error.angle_deg, 0.2);
    EXPECT_LT(error.position_mm, 5);
    for (std::size_t c = 0; c < cameras_.size(); ++c) {
      EXPECT_NEAR(rig.cameras[c].depth_viewpoint().center().y(),
                  studio_.true_cameras()[c].depth_viewpoint().center().y(), 0.005);
    }
  }

 private:
  VirtualStudio studio_;
  std::vector<Camera> cameras_;
};

struct PropWarnings final : Progress {
  void warn(std::string_view message) override { text += message; }
  std::string text;
};

std::shared_ptr<const Performer> standing_mesh(const Mesh& mesh) {
  return std::make_shared<MeshSequencePerformer>(
      [mesh](std::size_t) { return mesh; }, 1, 1,
      Eigen::Affine3f(Eigen::AngleAxisf(0.5F, Eigen::Vector3f::UnitY())));
}

class FromProps : public testing::Test {
 protected:
  FirstGuess by_boxes(const FrameSource& source) {
    return guess_from_boxes(source, default_executor(), warnings);
  }
  FirstGuess by_structure(const FrameSource& source, const Mesh& mesh) {
    return guess_from_structure(source, mesh, default_executor(), warnings);
  }
  FirstGuess by_board(const FrameSource& source) {
    return guess_from_board(source, {}, default_executor(), warnings);
  }

  PropWarnings warnings;
};

TEST_F(FromProps, MarkersFindEachOfEightCameras) {
  const PropFootage footage({.frame_count = 3, .camera_count = 8, .poses = random_layout(8, 1)},
                            {boxes_performer()});
  footage.expect_found_by(by_boxes(footage));
  EXPECT_EQ(warnings.text, "");
}

TEST_F(FromProps, BoxesThatFaceTheCamerasSquarelyDoNotSlide) {
  const PropFootage footage({.frame_count = 3}, {boxes_performer()});
  footage.expect_found_by(by_boxes(footage));
}

TEST_F(FromProps, BoxesAreFoundWithoutColourWithAWarning) {
  const PropFootage footage({.frame_count = 3, .camera_count = 3, .with_color = false},
                            {boxes_performer(20)});
  footage.expect_found_by(by_boxes(footage));
  EXPECT_THAT(warnings.text, mentions("cam2 reads no marker"));
}

TEST_F(FromProps, AStructureMayBeInMillimetresWithAnyAxisUp) {
  const PropFootage footage(
      {.frame_count = 3, .camera_count = 5, .with_color = false, .poses = random_layout(5, 2)},
      {standing_mesh(box_structure_mesh())});
  Mesh mesh = box_structure_mesh();
  for (Eigen::Vector3f& p : mesh.positions) p = 1000 * Eigen::Vector3f(p.x() + 3, p.z(), -p.y());
  footage.expect_found_by(by_structure(footage, mesh));
}

TEST_F(FromProps, ASymmetricStructureInASymmetricRoomIsRefused) {
  Mesh pillar = box_structure_mesh();
  pillar.triangles.resize(12);
  for (Eigen::Vector3f& p : pillar.positions) p = Eigen::Vector3f(p.x() - 0.115F, 3 * p.y(), p.z());
  const PropFootage footage({.frame_count = 1, .camera_count = 3, .with_color = false},
                            {standing_mesh(pillar)});
  EXPECT_THAT(refusal_of([&] { by_structure(footage, pillar); }), mentions("looks the same"));
}

TEST_F(FromProps, WhatIsNotSeenIsNamed) {
  const StudioOptions options = {.frame_count = 1, .camera_count = 3, .with_color = false};
  const PropFootage empty(options, {});
  EXPECT_THAT(refusal_of([&] { by_boxes(empty); }), mentions("no camera sees the structure"));
  EXPECT_THAT(refusal_of([&] { by_board(empty); }), mentions("no camera sees a board"));
  EXPECT_THAT(refusal_of([&] { by_structure(empty, {}); }), mentions("no surface"));

  Mesh mirrored = box_structure_mesh();
  for (Eigen::Vector3f& p : mirrored.positions) p.x() *= -1.3F;
  const PropFootage boxes(options, {boxes_performer(20)});
  EXPECT_THAT(refusal_of([&] { by_structure(boxes, mirrored); }), mentions("the structure"));

  StudioOptions averted = options;
  averted.poses = random_layout(3, 1);
  averted.poses[1].rotate(Eigen::AngleAxisd(std::numbers::pi, Eigen::Vector3d::UnitY()));
  EXPECT_THAT(refusal_of([&] { by_boxes(PropFootage(averted, {boxes_performer()})); }),
              mentions("not seen by cam1."));
}

TEST_F(FromProps, ABoardFindsThreeCameras) {
  const PropFootage footage({.frame_count = 48, .frames_per_second = 3, .camera_count = 3},
                            {board_performer()});
  footage.expect_found_by(by_board(footage));
}

TEST_F(FromProps, CamerasThatNeverShareTheBoardAreNamed) {
  const PropFootage footage({.frame_count = 2, .frames_per_second = 0.125, .camera_count = 2},
                            {board_performer()});
  EXPECT_THAT(refusal_of([&] { by_board(footage); }), mentions("does not tie cam1 to cam0"));
}

TEST_F(FromProps, MedianDepthIgnoresSomeoneWhoWalksThrough) {
  const auto passing = std::make_shared<MeshSequencePerformer>(
      [](std::size_t i) { return i == 1 ? box_structure_mesh() : Mesh(); }, 3, 30);
  const StudioOptions options = {
      .frame_count = 3, .camera_count = 1, .sensor = sensor_named("ideal"), .with_color = false};
  EXPECT_EQ(still_frames(PropFootage(options, {passing}), default_executor(), warnings)[0].depth,
            still_frames(PropFootage(options, {}), default_executor(), warnings)[0].depth);
}

TEST(BoxMarkers, ThoseStuckOnWronglyAreLeftOut) {
  const Eigen::Isometry3d truth = Eigen::Translation3d(0.1, 0.8, 2.5) *
                                  Eigen::AngleAxisd(2, Eigen::Vector3d(1, 2, 3).normalized());
  const std::vector<BoxMarker> markers = box_markers();
  std::vector<Landmark> corners;
  for (std::size_t m = 0; m < 8; ++m) {
    // The first is upside down, and the next two have changed places.
    for (std::size_t k = 0; k < 4; ++k) {
      const Eigen::Vector3f seen =
          markers[m == 1 || m == 2 ? 3 - m : m].corners()[m == 0 ? (k + 2) % 4 : k];
      corners.push_back({markers[m].corners()[k].cast<double>(), truth * seen.cast<double>()});
    }
  }
  const std::optional<MarkerPose> pose = pose_of_most_markers(corners);
  ASSERT_TRUE(pose);
  EXPECT_EQ(pose->corners.size(), 20U);
  EXPECT_TRUE(pose->camera_from_structure.isApprox(truth, 1e-9));
}

}  // namespace
}  // namespace telemesh
