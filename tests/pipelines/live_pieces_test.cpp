#include <thread>

#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/load_governor.h"
#include "telemesh/pipelines/paced_frames.h"
#include "telemesh/pipelines/room_recorder.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

/// Frames 10, 11 and 13 with no images. Those in `unreadable` throw.
class BlankSource final : public FrameSource {
 public:
  [[nodiscard]] std::string name() const override { return "blank"; }
  [[nodiscard]] std::span<const Camera> cameras() const override { return {}; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return numbers; }
  void read(int number, FrameGroup& group) const override {
    if (std::ranges::count(unreadable, number) > 0) throw InputError("frame {} is bad", number);
    group = {number, timestamp_us(number), {{0, DepthImage(1, 1), {}, {}}}};
  }

  std::vector<int> numbers = {10, 11, 13};
  std::vector<int> unreadable;
};

TEST(PacedFrames, NumbersAndTimesRiseAcrossRoundsAndNoFrameComesEarly) {
  const BlankSource source;
  Progress silent;
  for (const std::size_t kept_bytes : {0, 1000}) {
    PacedFrames frames(source, source.numbers, true, silent, kept_bytes);
    int last = -1;
    while (last < 18) {
      const PacedFrames::Frame frame = frames.next().value_or(PacedFrames::Frame{});
      ASSERT_GT(frame.number, std::exchange(last, frame.number));
      // A round is four numbers, and 150 ms: the last frame lasts as the others do on average.
      EXPECT_EQ(frame.group->number, 10 + (frame.number - 10) % 4);
      const int round = (frame.number - 10) / 4;
      EXPECT_EQ(frame.timestamp_us, frame.group->timestamp_us + std::int64_t{150'000} * round);
      EXPECT_LE(frame.arrival, current_moment());
    }
  }
}

TEST(PacedFrames, ASlowTakerSkipsToTheNewestFrame) {
  const BlankSource source;
  Progress silent;
  PacedFrames frames(source, source.numbers, false, silent, 1000);
  frames.next();
  std::this_thread::sleep_for(std::chrono::milliseconds(120));
  EXPECT_EQ(frames.next().value_or(PacedFrames::Frame{}).number, 13);
  EXPECT_EQ(frames.skipped(), 1U);
  EXPECT_FALSE(frames.next());
}

TEST(PacedFrames, PassesOverBadFramesUnlessAllAre) {
  BlankSource source;
  Progress silent;
  source.unreadable = {10, 11};
  EXPECT_EQ(PacedFrames(source, source.numbers, true, silent, 1000)
                .next()
                .value_or(PacedFrames::Frame{})
                .number,
            13);
  source.unreadable = source.numbers;
  EXPECT_THROW(PacedFrames(source, source.numbers, true, silent, 1000).next(), InputError);
}

TEST(LoadGovernor, LightensWhenFramesAreSkippedAndTriesAgainMoreAndMoreRarely) {
  LoadGovernor governor;
  const auto frames_to_change = [&](std::size_t skipped) {
    int frames = 1;
    while (!governor.add_frame(skipped) && frames < 5000) ++frames;
    return frames;
  };
  EXPECT_EQ(frames_to_change(0), 5000);
  EXPECT_LE(frames_to_change(1), 15);
  EXPECT_TRUE(governor.is_light());
  const int first_wait = frames_to_change(0);
  EXPECT_FALSE(governor.is_light());
  frames_to_change(1);
  EXPECT_EQ(frames_to_change(0), 2 * first_wait);
}

class Recorder : public testing::Test {
 protected:
  void add(const MessageHeader& header, std::int64_t now_us = 0) {
    recorder.add(**make_packet(write_message(header, "x")), now_us);
  }
  void add_frame(std::uint32_t sender, int number, std::int64_t now_us) {
    add({.track = Track::kMesh,
         .sender = sender,
         .number = number,
         .timestamp_us = std::int64_t{1000} * number},
        now_us);
  }

  /// Sender, number and time of each frame.
  std::vector<std::array<std::int64_t, 3>> frames;
  RoomRecorder recorder{[this](std::string_view bytes) {
                          const MessageHeader header = *read_message_header(bytes);
                          if (is_mesh_track(header.track))
                            frames.push_back({header.sender, header.number, header.timestamp_us});
                        },
                        4};
};

TEST_F(Recorder, PutsSendersOnOneClockAndLeavesOutWhatComesAgain) {
  add({.sender = 1});
  add({.sender = 2});
  for (const int number : {50, 51, 50, 51, 53}) add_frame(1, number, 70'000'000);
  add_frame(2, 900, 70'002'500);
  using Row = std::array<std::int64_t, 3>;
  EXPECT_THAT(frames, testing::ElementsAre(Row{1, 0, 0}, Row{1, 1, 1000}, Row{1, 2, 3000},
                                           Row{2, 0, 2500}));
  EXPECT_FALSE(recorder.is_complete());
  add_frame(1, 54, 70'004'000);
  EXPECT_TRUE(recorder.is_complete());
}

TEST_F(Recorder, WaitsForALostSenderButNotForOneWhoSaidGoodbye) {
  add({.sender = 1});
  add_frame(1, 0, 0);
  add({.is_last = true, .is_lost = true, .sender = 1});
  EXPECT_FALSE(recorder.is_complete());
  add({.sender = 1});
  add({.is_last = true, .sender = 1});
  EXPECT_TRUE(recorder.is_complete());
}

}  // namespace

}  // namespace telemesh
