// Viewers behind simulated links, on a clock of the tests' own. bench/link.cpp has the real TCP.

#include <list>

#include <gmock/gmock.h>
#include "simulated_viewer.h"

namespace telemesh {

namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

/// Sends 4.4 and 0.8 Mbit/s of meshes and poses of 70 bytes, and has a draft and 30 stored meshes.
class SimulatedSender final : public Member {
 public:
  SimulatedSender(Room& room, Moment now) : room_(&room) {
    room.add_sender(1, *this, now);
    room.publish(card_packet(1), now);
    advise({}, now);
  }

  void want(const TrackSet& tracks, bool /*is_watched*/) override { demand_ = tracks; }
  void ask(const Needs& needs) override { add_questions(needs.questions, questions_); }

  void send_frame(Moment now) {
    MessageHeader header{.track = Track::kPose,
                         .sender = 1,
                         .number = number_++,
                         .timestamp_us = SimulatedViewer::time_us(now)};
    if (sends_spectra) return send_spectra(header, now);
    if (sends_poses) room_->publish(packet_of(header, std::string(70, 'p')), now);
    const bool was_light = std::exchange(is_light_, demand_.has(Track::kMeshLight));
    for (const Track track : {Track::kMesh, Track::kMeshLight}) {
      const bool is_full = track == Track::kMesh;
      header.track = track;
      header.is_key = header.number % 30 == 0 || (!is_full && !was_light);
      // Only sizes count here, and checksums of so many bytes would take seconds.
      const std::size_t size = (is_full ? 16'500 : 3000) * (header.is_key ? 4 : 1);
      if (is_full || is_light_)
        room_->publish(std::make_shared<const Packet>(Packet{header, std::string(size, 'm')}), now);
    }
    for (const Holdings& question : std::exchange(questions_, {})) advise(question, now);
  }

  bool sends_poses = true;
  /// In place of all that, a deforming object of 110 and 70 kbit/s with all headers.
  bool sends_spectra = false;

 private:
  void send_spectra(MessageHeader header, Moment now) {
    header.is_key = header.number % 30 == 0;
    for (const auto& [track, size] :
         {std::pair(Track::kSpectral, 340), {Track::kSpectralLight, 170}}) {
      header.track = track;
      room_->publish(packet_of(header, std::string(size, 's')), now);
    }
  }

  void advise(const Holdings& holdings, Moment now) {
    const std::size_t count = holdings.held.size();
    if (count > 30) return room_->publish(advice_packet(1, {holdings.digest(), 0}), now);
    const Asset asset =
        *make_asset(std::string(count == 0 ? 32'000 : 90'000, static_cast<char>(count)));
    room_->publish(advice_packet(1, {holdings.digest(), key_of(asset.name)}), now);
    for (std::string& piece : write_asset_messages(1, asset, 0, Track::kNamedAsset))
      room_->publish(*make_packet(std::move(piece)), now);
  }

  Room* room_;
  TrackSet demand_;
  std::vector<Holdings> questions_;
  int number_ = 0;
  bool is_light_ = false;
};

class Adaptation : public testing::TestWithParam<unsigned> {
 protected:
  Adaptation() { run(2s); }

  SimulatedViewer& join(double bits_per_second, double loss_share = 0.01) {
    return viewers.emplace_back(room, bits_per_second, loss_share, GetParam(), now);
  }

  /// Returns when it began.
  Moment run(std::chrono::milliseconds length) {
    const Moment start = now;
    for (; now < start + length; now += SimulatedViewer::kStep) {
      if (now >= frame_due) {
        sender.send_frame(now);
        frame_due += 33'333us;
      }
      if (now.time_since_epoch() % 200ms == 0ms) {
        room.refresh();
        room.pass_on_needs(now);
      }
      for (SimulatedViewer& viewer : viewers) viewer.step(now);
    }
    return start;
  }

  static std::vector<SimulatedViewer::Drawn> drawn(const SimulatedViewer& viewer, Moment from,
                                                   Moment to) {
    std::vector<SimulatedViewer::Drawn> some;
    std::ranges::copy_if(viewer.drawn, std::back_inserter(some),
                         [&](const auto& one) { return one.at >= from && one.at < to; });
    return some;
  }

  [[nodiscard]] double longest_stop_ms(const SimulatedViewer& viewer, Moment from) const {
    Moment::duration longest{};
    for (const auto& one : drawn(viewer, from, now))
      longest = std::max(longest, one.at - std::exchange(from, one.at));
    return std::chrono::duration<double, std::milli>(std::max(longest, now - from)).count();
  }

  static auto at_level(StreamLevel level) {
    return testing::AllOf(testing::Not(testing::IsEmpty()),
                          testing::Each(testing::Field(&SimulatedViewer::Drawn::level, level)));
  }

  ServerCounts counts;
  Room room{counts};
  Moment now = Moment() + 1h;
  Moment frame_due = now;
  SimulatedSender sender{room, now};
  std::list<SimulatedViewer> viewers;
};

INSTANTIATE_TEST_SUITE_P(Seeds, Adaptation, testing::Values(1U, 2U, 3U, 4U));

TEST_P(Adaptation, ALinkThatShrinksAndReturnsNeverStopsTheMovementNorTouchesAnother) {
  SimulatedViewer& viewer = join(20e6);
  const SimulatedViewer& other = join(100e6, 0);
  const Moment start = run(std::chrono::milliseconds(8000 + 270 * GetParam()));
  viewer.bits_per_second = 300e3;
  const Moment down = run(std::chrono::milliseconds(15'000 + 1100 * GetParam()));
  viewer.bits_per_second = 20e6;
  const Moment up = run(30s);

  EXPECT_LE(longest_stop_ms(viewer, start + 1s), 500);
  EXPECT_THAT(drawn(viewer, down + 3s, up), at_level(StreamLevel::kPoses));
  for (const auto& one : drawn(viewer, down + 3s, up)) EXPECT_LT(one.delay.count(), 300'000);
  EXPECT_THAT(drawn(viewer, up + 10s, now),
              testing::Each(testing::Field(&SimulatedViewer::Drawn::level,
                                           testing::Ne(StreamLevel::kPoses))));
  EXPECT_THAT(viewer.levels, ElementsAre(StreamLevel::kFull, StreamLevel::kPoses,
                                         StreamLevel::kLight, StreamLevel::kFull));
  EXPECT_TRUE(is_decodable(viewer.meshes));
  EXPECT_THAT(other.levels, ElementsAre(StreamLevel::kFull));
  EXPECT_THAT(drawn(other, start + 1s, now), at_level(StreamLevel::kFull));
  EXPECT_LE(longest_stop_ms(other, start + 1s), 50);
}

TEST_P(Adaptation, ASteadyLinkKeepsOneLevelHoweverNearTheNextOneIs) {
  const std::vector<std::pair<double, StreamLevel>> cases = {{500e3, StreamLevel::kPoses},
                                                             {800e3, StreamLevel::kPoses},
                                                             {1.5e6, StreamLevel::kLight},
                                                             {4.2e6, StreamLevel::kLight},
                                                             {8e6, StreamLevel::kFull}};
  for (const auto& [rate, level] : cases) join(rate);
  const Moment start = run(75s);
  auto viewer = viewers.begin();
  for (const auto& [rate, level] : cases) {
    EXPECT_THAT(drawn(*viewer, start + 15s, now), at_level(level)) << rate;
    EXPECT_LE(viewer->levels.size(), 3U) << rate;
    // Both connections together stay under what a server takes from one.
    EXPECT_LE(viewer->texts, 75 * 21U) << rate;
    ++viewer;
  }
}

TEST_P(Adaptation, AFigureComesWithinThreeSecondsOver256Kilobits) {
  const SimulatedViewer& viewer = join(256e3);
  const Moment start = run(3s);
  EXPECT_THAT(drawn(viewer, start, now), at_level(StreamLevel::kPoses));
}

TEST_P(Adaptation, EveryPoseCrosses56KilobitsWhileMeshesTrickleIn) {
  const SimulatedViewer& viewer = join(56e3);
  const Moment start = run(200s);
  const auto pictures = drawn(viewer, start + 15s, now);
  EXPECT_NEAR(static_cast<double>(pictures.size()), 185 * 30, 10);
  EXPECT_LE(longest_stop_ms(viewer, start + 15s), 500);
  EXPECT_THAT(viewer.levels, ElementsAre(StreamLevel::kPoses));
}

TEST_P(Adaptation, APinnedLevelHoldsUntilItIsLetGo) {
  SimulatedViewer& viewer = join(20e6);
  run(3s);
  for (const StreamLevel level :
       {StreamLevel::kPoses, StreamLevel::kLight, StreamLevel::kFull, StreamLevel::kPoses}) {
    viewer.reception.pin(level);
    const Moment start = run(8s);
    EXPECT_THAT(drawn(viewer, start + 3s, now), at_level(level));
  }
  viewer.reception.pin(std::nullopt);
  const Moment start = run(20s);
  EXPECT_THAT(drawn(viewer, start + 18s, now), at_level(StreamLevel::kFull));
}

TEST_P(Adaptation, ASenderWithoutPosesIsShownAtTheLightLevel) {
  sender.sends_poses = false;
  run(2s);
  SimulatedViewer& viewer = join(20e6);
  run(5s);
  viewer.bits_per_second = 1.2e6;
  const Moment start = run(20s);
  EXPECT_THAT(drawn(viewer, start + 4s, now), at_level(StreamLevel::kLight));
  EXPECT_THAT(viewer.levels, ElementsAre(StreamLevel::kFull, StreamLevel::kLight));
}

TEST_P(Adaptation, AThrottledViewerOfADeformingObjectSettlesOnOneLevel) {
  sender.sends_spectra = true;
  run(3s);
  for (const auto& [rate, level] : {std::pair(95e3, StreamLevel::kLight),
                                    {112e3, StreamLevel::kLight},
                                    {250e3, StreamLevel::kFull}}) {
    for (const double first_rate : {rate, 20e6}) {
      SimulatedViewer& viewer = join(first_rate);
      run(3s);
      viewer.bits_per_second = rate;
      const Moment start = run(90s);
      EXPECT_THAT(drawn(viewer, start + 20s, now), at_level(level))
          << rate << " after " << first_rate;
      EXPECT_NEAR(static_cast<double>(drawn(viewer, start + 20s, now).size()), 70 * 30, 30) << rate;
    }
  }
}

TEST_P(Adaptation, AViewerThatWasFrozenDoesNotBlameItsLink) {
  join(20e6, 0);
  run(std::chrono::milliseconds(4000 + 35 * GetParam()));
  std::list<SimulatedViewer> frozen;
  frozen.splice(frozen.end(), viewers);
  run(800ms);
  viewers.splice(viewers.end(), frozen);
  run(4s);
  EXPECT_THAT(viewers.front().levels, ElementsAre(StreamLevel::kFull));
}

}  // namespace

}  // namespace telemesh
