#include "telemesh/calibration/outline.h"

#include <gtest/gtest.h>

namespace telemesh {
namespace {

/// A subject 2 m away that ends at column 59, where a pixel is 10 mm wide.
class SquareOutline : public testing::Test {
 protected:
  [[nodiscard]] static Outline outline(std::uint16_t surroundings_mm, bool is_unread_empty) {
    Camera camera;
    camera.depth = {100, 100, 200, 200, 50, 50};
    CameraFrame frame{0, DepthImage(100, 100, surroundings_mm), {}, MaskImage(100, 100)};
    for (int n = 0; n < 400; ++n) {
      frame.depth(40 + n % 20, 40 + n / 20) = 2000;
      frame.mask(40 + n % 20, 40 + n / 20) = 255;
    }
    return {camera, frame, 3, is_unread_empty};
  }

  /// On column 63.
  const Eigen::Vector3f outside{0.13F, 0, 2};
};

TEST_F(SquareOutline, APointOverhangsFromTheFirstClearPixelAcrossItsRay) {
  for (const Outline& clear : {outline(4000, false), outline(0, true)}) {
    const Overhang overhang = clear.overhang_of(outside).value();
    EXPECT_NEAR(overhang.length_m, 0.03, 1e-4);
    EXPECT_GT(overhang.direction.x(), 0.99);
    EXPECT_NEAR(overhang.direction.dot(outside), 0, 1e-5);
    EXPECT_FALSE(clear.overhang_of({0.098F, 0, 2}));
  }
}

TEST_F(SquareOutline, WhatMayHideTheSubjectIsNotEmpty) {
  EXPECT_FALSE(outline(1000, true).overhang_of(outside));
  EXPECT_FALSE(outline(0, false).overhang_of(outside));
}

}  // namespace

}  // namespace telemesh
