#include <gtest/gtest.h>

#include "telemesh/studio/builtin_performer.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/tracking/tracker.h"

namespace telemesh {
namespace {

/// Over the joints with confidence, in the first frames of the built-in dance.
float mean_dance_error_m(TrackingMethod method, int camera_count) {
  const VirtualStudio studio({.frame_count = 8, .camera_count = camera_count, .with_color = false},
                             default_executor());
  ReconstructionOptions options;
  options.resolution = 6;
  const Survey survey = survey_take(studio, options);
  Reconstructor reconstructor(studio.cameras(), survey, options);
  const auto tracker = make_tracker(method, studio.cameras(), survey);
  float sum_m = 0;
  float count = 0;
  FrameGroup group;
  for (const int number : studio.frame_numbers()) {
    studio.read(number, group);
    const auto bodies = tracker->track(group, reconstructor.reconstruct(group));
    EXPECT_EQ(bodies.size(), 1U);
    const BodyPoints truth =
        builtin_performer()->body_at(studio.instant_s(0, number)).value_or(BodyPoints());
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      if (bodies.at(0).confidence[j] == 0) continue;
      sum_m += (bodies[0].points[j] - truth.positions[j]).norm();
      ++count;
    }
  }
  return sum_m / count;
}

TEST(VolumeTracker, FollowsTheDancerWithFourCameras) {
  EXPECT_LT(mean_dance_error_m(TrackingMethod::kVolume, 4), 0.06F);
}

TEST(ContourTracker, FollowsTheDancerWithOneCamera) {
  EXPECT_LT(mean_dance_error_m(TrackingMethod::kContour, 1), 0.08F);
}

}  // namespace

}  // namespace telemesh
