#include "telemesh/studio/virtual_microphone.h"

#include <gtest/gtest.h>

namespace telemesh {
namespace {

/// By how many samples `late` lags behind `early`.
int lag_in_samples(const std::vector<std::int16_t>& early, const std::vector<std::int16_t>& late) {
  constexpr std::size_t kLongestLag = 700;
  std::pair<std::int64_t, std::size_t> best;
  for (std::size_t lag = 0; lag < kLongestLag; ++lag) {
    std::int64_t sum = 0;
    for (std::size_t i = 0; i + kLongestLag < early.size(); ++i) {
      sum += std::int64_t{early[i]} * late[i + lag];
    }
    best = std::max(best, {sum, lag});
  }
  return static_cast<int>(best.second);
}

TEST(VirtualMicrophone, SoundIsLateByTheClockAndTheDistance) {
  const auto heard = [](float distance_m, const CameraClock& clock) {
    return record_sound({1, {0, 1.5F, distance_m}, clock}, 100, 0.6, 0);
  };
  const auto reference = record_sound({0, {2, 1.5F, 0}, {}}, 100, 0.6, 0);
  EXPECT_EQ(reference.size(), 28800);
  EXPECT_NE(reference, heard(2, {}));
  EXPECT_EQ(lag_in_samples(reference, heard(2, {-5000, 0})), 240);
  EXPECT_EQ(lag_in_samples(reference, heard(5.43F, {})), 480);
  // After 100 s, 20 parts in a million are 2 ms.
  EXPECT_NEAR(lag_in_samples(reference, heard(2, {0, 20})), 96, 1);
}

}  // namespace
}  // namespace telemesh
