#include "telemesh/pipelines/live_resolution.h"

#include <gtest/gtest.h>

#include <map>

namespace telemesh {
namespace {

TEST(LiveResolution, IsTheHighestThatLeavesRoomInAFrame) {
  const std::map<int, double> work_ms = {{6, 10}, {7, 24}, {8, 140}};
  int last_tried = 0;
  const auto pick = [&](double frame_ms, int highest) {
    return highest_resolution_within(
        frame_ms, highest, [&](int resolution) { return work_ms.at(last_tried = resolution); });
  };
  EXPECT_EQ(pick(11, 8), 5);
  EXPECT_EQ(pick(28, 8), 6);
  EXPECT_EQ(pick(33, 8), 7);
  EXPECT_EQ(last_tried, 7);
  EXPECT_EQ(pick(200, 8), 8);
  EXPECT_EQ(pick(200, 6), 6);
}

TEST(LiveResolution, GoesDownForSteadySkippingAndNotForOneStall) {
  const auto steps_down = [](auto skipped_before) {
    RateWatch watch;
    int count = 0;
    for (int frame = 0; frame < 300; ++frame)
      count += watch.is_behind_after(skipped_before(frame)) ? 1 : 0;
    return count;
  };
  EXPECT_EQ(steps_down([](int frame) { return frame == 40 ? 500 : 0; }), 0);
  EXPECT_EQ(steps_down([](int frame) { return frame % 20 == 0 ? 1 : 0; }), 0);
  // 300 frames are sent of 375, which fill two windows.
  EXPECT_EQ(steps_down([](int frame) { return frame % 4 == 0 ? 1 : 0; }), 2);
}

}  // namespace
}  // namespace telemesh
