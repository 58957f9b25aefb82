#include <atomic>

#include <numeric>

#include "support/refusal.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/capture/read_ahead.h"

namespace telemesh {
namespace {

/// Frame 3 is broken.
class CountingSource final : public FrameSource {
 public:
  [[nodiscard]] std::string name() const override { return "counting"; }
  [[nodiscard]] std::span<const Camera> cameras() const override { return {}; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return {}; }
  void read(int number, FrameGroup& group) const override {
    ++reads;
    if (number == 3) throw InputError("broken");
    group.number = number;
  }
  mutable std::atomic<int> reads = 0;
};

TEST(ReadAhead, KeepsTheOrderStaysBoundedAndGoesOnAfterABadFrame) {
  const CountingSource source;
  std::vector<int> numbers(200);
  std::iota(numbers.begin(), numbers.end(), 0);
  ReadAhead frames(source, numbers, 3);
  for (int number = 0; number < 150; ++number) {
    if (number == 3) {
      EXPECT_THROW(frames.next(), InputError);
    } else {
      ASSERT_EQ(frames.next().number, number);
    }
    ASSERT_LE(source.reads, number + 4);
  }
}

TEST(FrameRanges, AreHalfOpenAndMayBeOpenEnded) {
  const std::vector<int> numbers = {1, 2, 3, 5, 8, 9};
  EXPECT_THAT(FrameRanges::parse(":2,3:5,9:")->select(numbers, "take"),
              testing::ElementsAre(1, 3, 9));
  EXPECT_THAT(FrameRanges::parse("5")->select(numbers, "take"), testing::ElementsAre(5));
  EXPECT_THAT(refusal_of([&] { return FrameRanges::between(6, 8).select(numbers, "take"); }),
              mentions("take", "1:10"));
  for (const char* text : {"", "5:5", "7:2", "-1:3", "a:b", "1:2:3"})
    EXPECT_FALSE(FrameRanges::parse(text)) << text;
}

}  // namespace
}  // namespace telemesh
