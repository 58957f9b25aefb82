#include <gtest/gtest.h>

#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/core/random.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/vision/box_structure.h"
#include "telemesh/vision/charuco_corners.h"
#include "telemesh/vision/homography.h"
#include "telemesh/vision/qr_codes.h"

namespace telemesh {
namespace {

/// `place_of` maps a pixel to the pattern, whose corner is at (0, 0). Around it is white paper.
template <typename Map>
GreyImage photograph(const GreyImage& pattern, int width, int height, Map place_of) {
  GreyImage image(width, height);
  Random random(1);
  for (int i = 0; i < width * height; ++i) {
    const Eigen::Vector2d pixel(i % width, i / width);
    float sum = 0;
    for (int sample = 0; sample < 9; ++sample) {
      const Eigen::Vector2d offset = Eigen::Vector2i(sample % 3 - 1, sample / 3 - 1).cast<double>();
      const Eigen::Vector2d place = place_of(pixel + 0.4 * offset);
      const int x = static_cast<int>(std::floor(place.x()));
      const int y = static_cast<int>(std::floor(place.y()));
      sum += pattern.contains(x, y) && pattern(x, y) == 0 ? 50 : 200;
    }
    image(i % width, i / width) = static_cast<std::uint8_t>(sum / 9 + 3 * random.normal());
  }
  return image;
}

TEST(CharucoBoard, IsDrawnAsOpenCvDrawsIt) {
  EXPECT_EQ((CharucoBoard{10, 10}.draw()),
            *decode_mask(slurp(golden_file("charuco-10x10-opencv.png"))));
}

TEST(CharucoBoard, NeedsAMarkerForEachWhiteSquare) {
  EXPECT_THAT(refusal_of([] { CharucoBoard{12, 9}.validate(); }), mentions("12x9"));
}

TEST(CharucoCorners, AreFoundToAFractionOfAPixelAtASlantAndPartlyHidden) {
  const CharucoBoard board;
  const Lens lens = Lens::pinhole(480, 400, 900);
  for (const double roll : {0.2, 1.7, 3.3, 4.6}) {
    const Eigen::Isometry3d pose =
        Eigen::Translation3d(0, 0, 22) * Eigen::AngleAxisd(0.9, Eigen::Vector3d::UnitY()) *
        Eigen::AngleAxisd(roll, Eigen::Vector3d::UnitZ()) * Eigen::Translation3d(-3.5, -2.5, 0);
    Eigen::Matrix3d truth = pose.linear();
    truth.col(2) = pose.translation();
    const Eigen::Matrix3d inverse = truth.inverse();
    const GreyImage image = photograph(board.draw(), 480, 400, [&](const Eigen::Vector2d& pixel) {
      const Eigen::Vector2d place = map_point(inverse, *lens.ray_of(pixel));
      return Eigen::Vector2d((place.x() > 5.5 ? -1 : CharucoBoard::kPixelsPerSquare) * place);
    });
    const auto sighting = find_charuco_board(image, lens, board);
    ASSERT_TRUE(sighting) << roll;
    EXPECT_EQ(sighting->corners.size(), 20U);
    for (const Eigen::Vector2d& place : sighting->corners) {
      EXPECT_LT(
          lens.fx * (map_point(sighting->ray_from_board, place) - map_point(truth, place)).norm(),
          0.15);
    }
  }
}

TEST(CharucoCorners, AreNotFoundInNoise) {
  GreyImage pattern(80, 80);
  Random random(2);
  for (std::uint8_t& cell : pattern.pixels()) cell = random.uniform() < 0.5F ? 0 : 255;
  const GreyImage image = photograph(
      pattern, 320, 320, [](const Eigen::Vector2d& pixel) { return Eigen::Vector2d(pixel / 4); });
  EXPECT_FALSE(find_charuco_board(image, Lens::pinhole(320, 320, 500), {}));
}

TEST(QrCodes, AreReadWithTheirOwnCornersAnyWayUp) {
  double angle = 0;
  for (const BoxMarker& marker : box_markers()) {
    const GreyImage code = draw_qr_code(marker.text);
    ASSERT_EQ(code.width(), 21);
    const Eigen::Affine2d pixel_from_code = Eigen::Translation2d(120, 110) *
                                            Eigen::Rotation2Dd(angle += 0.2) * Eigen::Scaling(5.0) *
                                            Eigen::Translation2d(-10.5, -10.5);
    const Eigen::Affine2d inverse = pixel_from_code.inverse();
    const auto codes = read_qr_codes(
        photograph(code, 240, 240,
                   [&](const Eigen::Vector2d& pixel) { return Eigen::Vector2d(inverse * pixel); }),
        105);
    ASSERT_EQ(codes.size(), 1U) << marker.text;
    EXPECT_EQ(codes[0].text, marker.text);
    EXPECT_LT((codes[0].corners[0].cast<double>() - pixel_from_code * Eigen::Vector2d(0, 0)).norm(),
              3);
    EXPECT_LT(
        (codes[0].corners[1].cast<double>() - pixel_from_code * Eigen::Vector2d(21, 0)).norm(), 3);
  }
}

TEST(BoxStructure, HasThePapersBoxesAndMarkersOnTheirSides) {
  EXPECT_NEAR(enclosed_volume(box_structure_mesh()), 4 * 0.56 * 0.33 * 0.41, 1e-6);
  const auto boxes = structure_boxes();
  ASSERT_EQ(box_markers().size(), 32U);
  for (const BoxMarker& marker : box_markers()) {
    const Eigen::Vector3f outward = marker.right.cross(Eigen::Vector3f::UnitY());
    for (const Eigen::Vector3f& corner : marker.corners(kMarkerPaperM)) {
      EXPECT_NEAR(boxes[marker.box].exteriorDistance(corner + 0.01F * outward), 0.01, 1e-6);
    }
  }
}

}  // namespace
}  // namespace telemesh
