#include "telemesh/capture/grouping.h"

#include <gmock/gmock.h>

#include <set>

#include "telemesh/capture/clock_map.h"
#include "telemesh/core/random.h"

namespace telemesh {
namespace {

using Timelines = std::vector<std::vector<std::int64_t>>;

/// Free-running cameras at 30 frames a second, which drift by up to 500 ppm.
Timelines drifting_cameras(std::size_t count, float drop_share, std::uint64_t seed) {
  Random random(seed);
  Timelines times(count);
  for (std::vector<std::int64_t>& camera : times) {
    const double phase_us = random.uniform(0, 33'333);
    const double period_us = 1e6 / 30 * (1 + 1e-6 * random.uniform(-500, 500));
    for (int n = 0; n < 1000; ++n) {
      if (random.uniform() < drop_share) continue;
      camera.push_back(std::llround(phase_us + n * period_us));
    }
  }
  return times;
}

/// The paper's search: tries every way to move the cameras on, and takes the best step.
std::int64_t step_exhaustively(const Timelines& times, std::vector<std::size_t>& at) {
  std::pair<std::int64_t, int> best = {1'000'000'000, 0};
  unsigned best_moves = 0;
  for (unsigned moves = 1; moves < 1U << times.size(); ++moves) {
    std::vector<std::int64_t> group;
    for (std::size_t k = 0; k < times.size(); ++k)
      group.push_back(times[k][at[k] + (moves >> k & 1)]);
    const std::pair rank = {std::ranges::max(group) - std::ranges::min(group),
                            -std::popcount(moves)};
    if (rank >= best) continue;
    best = rank;
    best_moves = moves;
  }
  for (std::size_t k = 0; k < times.size(); ++k) at[k] += best_moves >> k & 1;
  return best.first;
}

TEST(Grouping, EveryStepEqualsTheExhaustiveSearchUnderDriftAndDrops) {
  for (std::size_t count = 2; count <= 8; ++count) {
    const Timelines times = drifting_cameras(count, 0.05F, count);
    std::vector<std::size_t> at(count);
    while (std::ranges::max(at) < 900) {
      std::vector<FramePair> pairs;
      for (std::size_t k = 0; k < count; ++k)
        pairs.push_back({times[k][at[k]], times[k][at[k] + 1]});
      const GroupStep step = least_spread_step(pairs).value();
      std::vector<std::size_t> moved = at;
      for (std::size_t k = 0; k < count; ++k) moved[k] += step.advances[k] ? 1 : 0;
      ASSERT_EQ(step.spread_us, step_exhaustively(times, at));
      ASSERT_EQ(moved, at);
    }
  }
}

TEST(Grouping, UsesEachFrameOnceAndItsFullGroupsAreThoseOfTheExhaustiveSearch) {
  for (std::size_t count = 2; count <= 8; ++count) {
    const Timelines times = drifting_cameras(count, 0.05F, 10 + count);
    std::set<FrameChoice> searched;
    for (std::vector<std::size_t> at(count); std::ranges::max(at) < 900;) {
      step_exhaustively(times, at);
      searched.emplace(at.begin(), at.end());
    }
    std::vector<std::size_t> used(count);
    std::size_t full = 0;
    for (const FrameChoice& group : group_by_time(times)) {
      for (std::size_t k = 0; k < count; ++k) {
        if (!group[k]) continue;
        ASSERT_EQ(group[k], used[k]++);
      }
      if (std::ranges::count(group, std::optional<std::size_t>()) > 0 || used[0] < 3 ||
          std::ranges::max(used) > 890) {
        continue;
      }
      ++full;
      EXPECT_TRUE(searched.contains(group)) << count << " cameras, frame " << *group[0];
    }
    for (std::size_t k = 0; k < count; ++k) EXPECT_EQ(used[k], times[k].size());
    EXPECT_GT(full, 0.9 * 890 * std::pow(0.95, count));
  }
}

TEST(Grouping, ACameraThatDropsAFrameIsAbsentFromThatGroupAlone) {
  const Timelines times = {{0, 66'000, 99'000, 132'000},
                           {8000, 41'000, 74'000, 107'000, 140'000},
                           {-25'000, 7000, 40'000, 73'000, 106'000, 139'000}};
  const std::optional<std::size_t> none;
  EXPECT_THAT(group_by_time(times),
              testing::ElementsAre(FrameChoice{none, none, 0}, FrameChoice{0, 0, 1},
                                   FrameChoice{none, 1, 2}, FrameChoice{1, 2, 3},
                                   FrameChoice{2, 3, 4}, FrameChoice{3, 4, 5}));
  EXPECT_EQ(count_drops(times[0]), 1U);
  EXPECT_EQ(count_drops(times[2]), 0U);
}

TEST(Grouping, JitterDoesNotMakeCamerasHalfAFrameApartChangePartners) {
  Random random(1);
  Timelines times(2);
  for (int n = 0; n < 2000; ++n)
    times[n % 2].push_back(std::llround(n * 16'667 + 300 * random.normal()));
  EXPECT_LE(group_by_time(times).size(), 1003U);
}

TEST(ClockFit, FindsOffsetAndDriftAmongWrongSamples) {
  const ClockMap truth{1'700'000'000'000'000, -1'699'999'000'000'000, 80};
  Random random(2);
  std::vector<ClockSample> samples;
  for (int i = 0; i < 30; ++i) {
    const std::int64_t reading_us = truth.anchor_us + i * 2'000'000LL;
    samples.push_back({reading_us, static_cast<double>(truth(reading_us) - reading_us) +
                                       (i % 6 == 0 ? 50'000 : 20 * random.normal())});
  }
  const ClockMap map = fit_clock(samples, truth.anchor_us);
  EXPECT_NEAR(map.offset_us - truth.offset_us, 0, 50);
  EXPECT_NEAR(map.drift_ppm, 80, 2);
  // A fast clock's second is shorter than a true one.
  EXPECT_EQ(truth(truth.anchor_us + 1'000'080) - truth(truth.anchor_us), 1'000'000);
  EXPECT_EQ(truth.then(truth.inverse())(truth.anchor_us + 5'000'000), truth.anchor_us + 5'000'000);
}

}  // namespace
}  // namespace telemesh
