#include <gmock/gmock.h>

#include "support/swinging_body.h"
#include "telemesh/codec/mesh_frame.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/pipelines/room_recorder.h"
#include "telemesh/pipelines/track_budget.h"

namespace telemesh {

namespace {

/// Ten seconds of a sender whose shapes take 1.2 Mbit/s at the full level. Gives the messages that
/// went.
std::vector<MessageHeader> sent_under(double cap, bool has_poses, bool may_lighten) {
  TrackBudget budget(cap, TrackBudget::full_color_rate(cap));
  std::vector<MessageHeader> sent;
  for (int frame = 0; frame < 300; ++frame) {
    const Moment now = Moment() + std::chrono::microseconds(swinging_time_us(frame));
    const auto offer = [&](Track track, const std::string& payload) {
      const MessageHeader header{.track = track,
                                 .payload_size = static_cast<std::uint32_t>(payload.size())};
      if (budget.admits({header, payload}, now)) sent.push_back(header);
    };
    const TrackSet tracks =
        budget.choose({{Track::kMesh}, StreamLevel::kFull, has_poses, may_lighten}, now);
    if (has_poses) offer(Track::kPose, std::string(80, 'p'));
    for (const Track track : {Track::kMesh, Track::kMeshLight}) {
      const bool is_full = track == Track::kMesh;
      const std::string shape(is_full ? 5000 : 1150, 's');
      const std::string color(
          static_cast<std::size_t>(
              (is_full ? TrackBudget::full_color_rate(cap) : TrackBudget::light_color_rate(cap)) /
              240),
          'c');
      if (tracks.has(track)) offer(track, write_mesh_frame({shape, ColorCodec::kH264, color, {}}));
    }
  }
  return sent;
}

double bit_rate_of(const std::vector<MessageHeader>& sent) {
  double bits = 0;
  for (const MessageHeader& header : sent)
    bits += 8.0 * static_cast<double>(MessageHeader::kSize + header.payload_size + kLinkOverhead);
  return bits / 10;
}

TEST(TrackBudget, ACapPicksTheBestLevelThatFitsAndLosesNoFrameOfIt) {
  for (const auto& [cap, track] : {std::pair(5e6, Track::kMesh),
                                   {1e6, Track::kMeshLight},
                                   {256e3, Track::kPose},
                                   {56e3, Track::kPose}}) {
    const std::vector<MessageHeader> sent = sent_under(cap, true, true);
    EXPECT_LE(bit_rate_of(sent), cap);
    EXPECT_GE(std::ranges::count(sent, track, &MessageHeader::track), 299) << cap;
    EXPECT_EQ(std::ranges::count(sent, Track::kPose, &MessageHeader::track), 300) << cap;
  }
}

TEST(TrackBudget, WhereNoLevelFitsItLeavesOutFramesAndUsesTheCap) {
  for (const auto& [cap, has_poses, may_lighten] : {std::tuple(256e3, false, true),
                                                    {256e3, true, false},
                                                    {56e3, true, false},
                                                    {20e3, true, true}}) {
    EXPECT_NEAR(bit_rate_of(sent_under(cap, has_poses, may_lighten)), 0.92 * cap, 0.14 * cap)
        << cap;
  }
}

class RecordedLevels : public testing::Test {
 protected:
  RecordedLevels() { add(write_performer_message(1, {"Ada"}), 0); }

  void add(std::string message, int frame) {
    recorder.add(**make_packet(std::move(message)), swinging_time_us(frame));
  }

  /// Each has a pose, and a mesh on `track` unless that is the pose's. Every tenth is a key.
  void play(int from, int to, Track track) {
    for (int frame = from; frame < to; ++frame) {
      MessageHeader header{.track = track,
                           .is_key = frame % 10 == 0,
                           .sender = 1,
                           .number = frame,
                           .timestamp_us = swinging_time_us(frame)};
      add(write_pose_message(std::array{swinging_body(frame)}, header), frame);
      if (track != Track::kPose) add(write_message(header, "mesh"), frame);
    }
  }

  void store_mesh() { recorder.add_asset(1, *make_asset("TMSM and the rest"), false); }

  /// Each track in its turn, with how many messages it had.
  [[nodiscard]] std::string runs() const {
    std::string text;
    for (std::size_t i = 0, first = 0; i < written.size(); ++i) {
      if (i + 1 < written.size() && written[i + 1].track == written[i].track) continue;
      text +=
          fmt::format("{} {}; ", name_of(written[i].track), i + 1 - std::exchange(first, i + 1));
    }
    return text;
  }

  std::vector<MessageHeader> written;
  RoomRecorder recorder{
      [this](std::string_view message) { written.push_back(*read_message_header(message)); }, {}};
};

TEST_F(RecordedLevels, WhileMeshesComeNoPoseAndNoStoredMeshIsKept) {
  store_mesh();
  play(0, 90, Track::kMesh);
  play(90, 91, Track::kPose);
  recorder.flush_poses(0);
  EXPECT_EQ(runs(), "performer 1; mesh 90; ");
}

TEST_F(RecordedLevels, PosesFillEveryFrameFromTheLastMeshToTheNextKey) {
  store_mesh();
  play(0, 25, Track::kMesh);
  play(25, 97, Track::kPose);
  play(97, 120, Track::kMeshLight);
  EXPECT_EQ(runs(), "performer 1; mesh 25; named-asset 1; pose 75; mesh-light 20; ");
  EXPECT_EQ(written.back().number, 119);
}

TEST_F(RecordedLevels, PosesWaitForTheirFirstMeshEvenPastTheGoodbye) {
  play(0, 60, Track::kPose);
  add(farewell_packet(1, false)->bytes, 60);
  EXPECT_TRUE(recorder.is_complete());
  EXPECT_TRUE(recorder.lacks_stored_mesh());
  store_mesh();
  recorder.flush_poses(0);
  EXPECT_EQ(runs(), "performer 1; named-asset 1; pose 60; ");
}

}  // namespace

}  // namespace telemesh
