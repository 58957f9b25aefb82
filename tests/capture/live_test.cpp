#include <gmock/gmock.h>

#include <map>
#include <random>

#include "telemesh/capture/clock_follower.h"
#include "telemesh/capture/frame_beat.h"
#include "telemesh/capture/live_grouper.h"
#include "telemesh/capture/played_device.h"

namespace telemesh {
namespace {

constexpr std::int64_t kLivePeriodUs = 33'333;

/// A node whose clock is a day off and runs fast, behind a link of 2 ms each way.
struct NodeOnLink {
  double drift_ppm;
  std::mt19937 random{7};
  MasterClock clock{};

  [[nodiscard]] std::int64_t reading_us(double true_us) const {
    return std::llround(true_us * (1 + drift_ppm * 1e-6)) + 86'400'000'000;
  }

  void ask(double true_us, double queued_us) {
    std::exponential_distribution<double> jitter_us(1 / 1500.0);
    const double heard_us = true_us + 2000 + queued_us + jitter_us(random);
    // One answer in twenty is lost, and sent again.
    const double back_us = heard_us + 2000 + jitter_us(random) + (random() % 20 == 0 ? 200'000 : 0);
    clock.add(reading_us(true_us), std::llround(heard_us), reading_us(back_us));
  }

  [[nodiscard]] double error_us(double true_us) const {
    return static_cast<double>(clock.master_from_node()(reading_us(true_us))) - true_us;
  }
};

TEST(MasterClock, FindsOffsetAndDriftThoughFramesFillTheWayThere) {
  for (const double drift_ppm : {-80.0, 0.0, 45.0}) {
    NodeOnLink node{drift_ppm};
    for (int i = 0; i < 1800; ++i) node.ask(1e5 * i, i < 20 ? 0 : 60'000);
    EXPECT_NEAR(node.clock.master_from_node().drift_ppm, drift_ppm, 2);
    EXPECT_NEAR(node.error_us(180e6), 0, 500);
    EXPECT_NEAR(node.error_us(480e6), 0, 1000) << "after five minutes without the master";
  }
}

TEST(ClockFollower, StartsAgainWhenACameraResetsOrLeapsItsClock) {
  for (const std::int64_t jump_us : {-5'000'000LL, 3'600'000'000LL}) {
    ClockFollower follower;
    for (std::int64_t t = 0; t < 20'000'000; t += kLivePeriodUs) {
      const std::int64_t stamp_us = t + (t > 15'000'000 ? jump_us : 0);
      follower.add(stamp_us, t + 40'000);
      ASSERT_EQ(follower.arrival_from_stamp()(stamp_us), t + 40'000);
    }
  }
}

TEST(ClockFollower, FramesThatAStallHeldUpKeepTheirTimes) {
  ClockFollower follower;
  for (std::int64_t t = 0; t < 20'000'000; t += kLivePeriodUs) {
    follower.add(t, t > 12'000'000 && t < 14'000'000 ? 14'000'000 : t);
    ASSERT_EQ(follower.arrival_from_stamp()(t), t);
  }
}

TEST(FrameBeat, CountsDropsButNotAfterABurstAtTheStart) {
  FrameBeat beat;
  std::uint64_t dropped = 0;
  for (int i = 0; i < 40; ++i) dropped += beat.add(50LL * i, 50LL * i);
  for (int i = 1; i < 100; ++i) {
    if (i != 60 && i != 61) dropped += beat.add(i * kLivePeriodUs, i * kLivePeriodUs);
    ASSERT_TRUE(beat.keeps_pace());
  }
  EXPECT_EQ(dropped, 2);
  EXPECT_NEAR(beat.frames_per_second(), 30, 0.01);
}

TEST(FrameBeat, NoticesStampsThatAreNotMicroseconds) {
  for (const std::int64_t step : {0, 1, 33, 33'333'333}) {
    FrameBeat beat;
    for (int i = 0; i < 30; ++i) beat.add(i * step, i * kLivePeriodUs);
    EXPECT_FALSE(beat.keeps_pace()) << step;
  }
}

/// Three cameras with these phases film for 3 s. `delay_us` is negative for a frame that never
/// comes.
std::vector<PackedGroup> group_live(
    const std::function<std::int64_t(int camera, int frame)>& delay_us) {
  constexpr std::array<std::int64_t, 3> kPhasesUs = {0, 5000, 11'000};
  std::multimap<std::int64_t, std::pair<int, std::int64_t>> arrivals;
  for (int camera = 0; camera < 3; ++camera) {
    for (int frame = 0; frame < 90; ++frame) {
      const std::int64_t time_us = frame * kLivePeriodUs + kPhasesUs[camera];
      if (delay_us(camera, frame) >= 0)
        arrivals.insert({time_us + delay_us(camera, frame), {camera, time_us}});
    }
  }
  LiveGrouper grouper;
  std::vector<PackedGroup> groups;
  for (std::int64_t now_us = 0; now_us < 4'000'000; now_us += 1000) {
    for (; !arrivals.empty() && arrivals.begin()->first <= now_us;
         arrivals.erase(arrivals.begin())) {
      const auto [camera, time_us] = arrivals.begin()->second;
      grouper.add(std::to_string(camera), std::make_shared<PackedFrame>(PackedFrame{time_us}),
                  kLivePeriodUs, now_us);
    }
    while (std::optional<PackedGroup> group = grouper.next(now_us)) groups.push_back(*group);
  }
  return groups;
}

/// How many cameras each frame's group has. Each group must be of one frame.
std::map<std::int64_t, std::size_t> sizes_by_frame(const std::vector<PackedGroup>& groups) {
  std::map<std::int64_t, std::size_t> sizes;
  for (const PackedGroup& group : groups) {
    for (const auto& [camera, frame] : group.frames) {
      EXPECT_EQ(frame->timestamp_us / kLivePeriodUs, group.timestamp_us / kLivePeriodUs);
    }
    sizes[group.timestamp_us / kLivePeriodUs] = group.frames.size();
  }
  return sizes;
}

TEST(LiveGrouper, GroupsByTimeWhateverTheLinksDelays) {
  auto sizes = sizes_by_frame(group_live([](int camera, int) { return camera * 60'000; }));
  for (int frame = 10; frame < 90; ++frame) EXPECT_EQ(sizes[frame], 3) << frame;
}

TEST(LiveGrouper, PassesOverAnInstantThatOneCameraDropped) {
  auto sizes = sizes_by_frame(
      group_live([](int camera, int frame) { return camera == 1 && frame == 40 ? -1 : 1000; }));
  EXPECT_FALSE(sizes.contains(40));
  EXPECT_EQ(sizes[39], 3);
  EXPECT_EQ(sizes[41], 3);
}

TEST(LiveGrouper, GoesOnWithoutASilentCameraAndWaitsForItOnceItIsBack) {
  auto sizes = sizes_by_frame(group_live([](int camera, int frame) {
    return camera != 2 ? 1000 : frame >= 20 && frame < 50 ? -1 : 80'000;
  }));
  for (int frame = 25; frame < 50; ++frame) EXPECT_EQ(sizes[frame], 2) << frame;
  for (int frame = 55; frame < 90; ++frame) EXPECT_EQ(sizes[frame], 3) << frame;
}

TEST(PlayedDevice, CamerasOfOneTakeShowTheSameInstantAtTheSameTime) {
  std::vector<Footage> cameras(2);
  for (const int k : {0, 1}) {
    // The second has its own clock, and lacks the first two frames. A pixel holds its frame's
    // number.
    cameras[k].camera.depth = Lens::pinhole(1, 1, 1);
    cameras[k].camera.clock_offset_us = k * -7'000'000LL;
    for (int frame = 2 * k; frame < 10; ++frame)
      cameras[k].depth_times_us.push_back(k * 7'000'000LL + frame * 1000LL);
    cameras[k].read_depth = [k](std::size_t i) {
      return DepthImage(1, 1, static_cast<std::uint16_t>(i + 2 * k));
    };
  }
  for (const std::size_t k : {0, 1}) {
    DeviceFrame frame;
    ASSERT_TRUE(
        play_footage(cameras, k, [] { return 123'456'500; })->read(frame, std::chrono::seconds(1)));
    EXPECT_EQ(frame.images.depth(0, 0), 6);
    EXPECT_EQ(frame.images.timestamp_us, 123'456'000);
  }
}

}  // namespace

}  // namespace telemesh
