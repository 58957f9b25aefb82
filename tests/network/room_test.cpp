#include "telemesh/network/room.h"

#include <random>

#include "packets.h"
#include "telemesh/network/hub.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

using std::chrono::milliseconds;

struct Listening final : Member {
  void want(const TrackSet& tracks, bool /*is_watched*/) override { demand = tracks; }
  void tell(const std::string& text) override { told = text; }
  void replace() override { is_replaced = true; }

  /// Takes up to `count` packets from an outbox.
  void read(Outbox& outbox, int count = 1000) {
    for (; count > 0 && !outbox.empty(); --count) {
      const MessageHeader header = outbox.pop()->header;
      (is_mesh_track(header.track) ? frames : others).push_back(header);
    }
  }

  TrackSet demand;
  std::string told;
  bool is_replaced = false;
  std::vector<MessageHeader> frames;
  std::vector<MessageHeader> others;
};

/// A room with a sender of ten frames a second, on a clock of the test's own.
class RoomWithSender : public testing::Test {
 protected:
  RoomWithSender() {
    room.add_sender(1, sender, now);
    room.publish(card_packet(1), now);
  }

  void send_frame() {
    now += milliseconds(100);
    room.refresh();
    room.publish(frame_packet(1, number), now);
    const bool was_light = std::exchange(is_light, sender.demand.has(Track::kMeshLight));
    // As a sender must, it begins a track with a key each time.
    MessageHeader light = frame_packet(1, number, Track::kMeshLight)->header;
    light.is_key |= !was_light;
    if (is_light) room.publish(*make_packet(write_message(light, "light")), now);
    ++number;
  }

  ServerCounts counts;
  Room room{counts};
  Listening sender;
  Moment now = Moment() + std::chrono::hours(1);
  int number = 0;
  bool is_light = false;
};

TEST_F(RoomWithSender, ALateViewerGetsTheCardAndTheNewestGroupAtOnce) {
  while (number < 14) send_frame();
  Listening late;
  late.read(room.add_viewer(late, "", {}, now)->outbox);
  EXPECT_EQ(late.others.size(), 1U);
  ASSERT_EQ(late.frames.size(), 4U);
  EXPECT_EQ(late.frames[0].number, 10);
}

TEST_F(RoomWithSender, AStalledViewerHoldsASecondAndCostsTheOthersNothing) {
  Listening quick;
  Listening stalled;
  Outbox& quick_box = room.add_viewer(quick, "", {}, now)->outbox;
  Outbox& stalled_box = room.add_viewer(stalled, "", {}, now)->outbox;
  while (number < 500) {
    send_frame();
    quick.read(quick_box);
  }
  EXPECT_EQ(quick.frames.size(), 500U);
  EXPECT_THAT(quick.frames, testing::Each(testing::Field(&MessageHeader::track, Track::kMesh)));
  EXPECT_FALSE(sender.demand.has(Track::kMeshLight));
  stalled.read(stalled_box);
  EXPECT_LE(stalled.frames.size(), 11U);
  EXPECT_TRUE(is_decodable(stalled.frames));
  EXPECT_EQ(stalled.others.size(), 1U);
  EXPECT_GT(counts.dropped_messages, 200U);
}

TEST_F(RoomWithSender, ASlowViewerDropsToTheLightLevelAndComesBack) {
  Listening viewer;
  Outbox& outbox = room.add_viewer(viewer, "", {}, now)->outbox;
  while (number < 15) send_frame();
  for (const auto& [until, track] : {std::pair{50, Track::kMeshLight}, {150, Track::kMesh}}) {
    while (number < until) {
      send_frame();
      viewer.read(outbox);
    }
    EXPECT_EQ(viewer.frames.back().track, track);
    EXPECT_EQ(sender.demand.has(Track::kMeshLight), track == Track::kMeshLight);
  }
  EXPECT_TRUE(is_decodable(viewer.frames));
}

TEST_F(RoomWithSender, WhateverALinkDoesWhatItGetsCanBeDecoded) {
  std::mt19937 random(1);
  Listening viewer;
  Outbox& outbox = room.add_viewer(viewer, "", {}, now)->outbox;
  for (int spell = 0; spell < 300; ++spell) {
    const auto speed = static_cast<int>(random() % 3);
    for (auto frames = random() % 150; frames > 0; --frames) {
      send_frame();
      viewer.read(outbox, speed);
    }
  }
  EXPECT_GT(viewer.frames.size(), 5000U);
  EXPECT_TRUE(is_decodable(viewer.frames));
}

TEST_F(RoomWithSender, ASenderWithoutALightLevelIsStillShown) {
  Listening viewer;
  Outbox& outbox = room.add_viewer(viewer, "", {}, now)->outbox;
  for (int i = 0; i <= 20; ++i) room.publish(frame_packet(1, i), now += milliseconds(100));
  viewer.read(outbox);
  ASSERT_FALSE(viewer.frames.empty());
  EXPECT_EQ(viewer.frames.back().number, 20);
}

TEST_F(RoomWithSender, AViewerThatWaitsForTheLightLevelGetsAPausedSendersFullOne) {
  for (int frame = 0; frame < 3; ++frame) room.publish(frame_packet(1, frame), now);
  Listening late;
  const Subscription light{.ladder = {Track::kMeshLight, Track::kMesh}, .chooses = true};
  Outbox& outbox = room.add_viewer(late, "", light, now)->outbox;
  for (const std::size_t frames : {0, 3, 3, 3}) {
    now += milliseconds(1500);
    room.end_waits(now);
    late.read(outbox);
    EXPECT_EQ(late.frames.size(), frames);
  }
}

TEST_F(RoomWithSender, ASenderThatReturnsReplacesItsOldConnection) {
  Listening viewer;
  Listening again;
  Outbox& outbox = room.add_viewer(viewer, "<i>\"Lab\"", {}, now)->outbox;
  ASSERT_TRUE(room.add_sender(1, again, now));
  EXPECT_TRUE(sender.is_replaced);
  viewer.read(outbox);
  EXPECT_TRUE(viewer.others.back().is_lost);
  room.refresh();
  EXPECT_THAT(std::get<Roster>(*read_control(viewer.told)).names,
              testing::ElementsAre("<i>\"Lab\""));
}

SharedPacket piece_packet(int number, std::size_t size = 8) {
  return packet_of({.track = Track::kAsset, .is_key = number == 0, .sender = 1, .number = number},
                   std::string(size, 'x'));
}

std::vector<int> pieces_read_by(const Listening& viewer) {
  std::vector<int> numbers;
  for (const MessageHeader& header : viewer.others) {
    if (header.track == Track::kAsset) numbers.push_back(header.number);
  }
  return numbers;
}

TEST_F(RoomWithSender, AnAssetGoesOnceToWhoeverAsksHoweverSlowAndBeforeTheGoodbye) {
  for (int piece = 0; piece < 3; ++piece) room.publish(piece_packet(piece), now);
  Listening asking;
  Listening silent;
  Outbox& slow = room.add_viewer(asking, "", {}, now)->outbox;
  Outbox& other = room.add_viewer(silent, "", {}, now)->outbox;
  slow.send_asset(1, room.asset_of(1));
  asking.read(slow, 2);
  slow.send_asset(1, room.asset_of(1));
  while (number < 40) send_frame();
  room.publish(piece_packet(3), now);
  room.publish(farewell_packet(1, false), now);
  asking.read(slow);
  silent.read(other);
  EXPECT_THAT(pieces_read_by(asking), testing::ElementsAre(0, 1, 2, 3));
  EXPECT_TRUE(is_farewell(asking.others.back()));
  EXPECT_TRUE(slow.empty());
  EXPECT_THAT(pieces_read_by(silent), testing::IsEmpty());
  EXPECT_EQ(room.asset_of(1), nullptr);
}

TEST_F(RoomWithSender, AServerKeepsNoMoreOfAnAssetThanItsLimit) {
  room.publish(piece_packet(0, 2 * Asset::kPieceSize), now);
  EXPECT_EQ(room.asset_of(1)->size(), 0U);
  for (int piece = 0; piece < 2000; ++piece) room.publish(piece_packet(piece), now);
  EXPECT_EQ(room.asset_of(1)->size(), Asset::kLargest / Asset::kPieceSize);
}

/// Hands each message to the other end at pump(), unless `loses` says otherwise.
struct LossyBus final : Bus {
  void publish(std::string subject, std::string bytes) override {
    EXPECT_LE(bytes.size(), kLargestMessage);
    if (subject.ends_with(".data")) ++pieces;
    if (!loses()) waiting.emplace_back(std::move(subject), std::move(bytes));
  }
  void subscribe(std::string subject) override { subjects.insert(subject); }
  void unsubscribe(std::string subject) override { subjects.erase(subject); }
  [[nodiscard]] bool is_connected() const override { return true; }

  void pump(const LossyBus& other, Hub& hub, Moment now) {
    for (const auto& [subject, bytes] : std::exchange(waiting, {})) {
      if (other.subjects.contains(subject)) hub.receive(subject, bytes, now);
    }
  }

  std::function<bool()> loses = [] { return false; };
  std::vector<std::pair<std::string, std::string>> waiting;
  std::set<std::string> subjects;
  int pieces = 0;
};

class TwoEdges : public testing::Test {
 protected:
  TwoEdges() {
    origin.open("a.*> b")->add_sender(1, sender, now);
    origin.open("a.*> b")->publish(card_packet(1), now);
  }

  void run(int frames, std::size_t size = 8) {
    for (; frames > 0; --frames) {
      now += milliseconds(100);
      origin.open("a.*> b")->publish(frame_packet(1, number++, Track::kMesh, size), now);
      origin.refresh(now);
      origin_bus.pump(edge_bus, edge, now);
      edge.refresh(now);
      edge_bus.pump(origin_bus, origin, now);
      if (outbox != nullptr) viewer.read(*outbox);
    }
  }

  void watch() { outbox = &edge.open("a.*> b")->add_viewer(viewer, "", {}, now)->outbox; }

  LossyBus origin_bus;
  LossyBus edge_bus;
  Hub origin{&origin_bus};
  Hub edge{&edge_bus};
  Listening sender;
  Listening viewer;
  Outbox* outbox = nullptr;
  Moment now = Moment() + std::chrono::hours(1);
  int number = 0;
};

TEST_F(TwoEdges, NothingFlowsUntilThereIsAViewerWhoThenGetsTheNewestGroup) {
  run(11);
  origin_bus.pieces = 0;
  run(2);
  EXPECT_EQ(origin_bus.pieces, 0);
  EXPECT_THAT(edge_bus.subjects, testing::IsEmpty());
  watch();
  run(3, 3 << 20);
  ASSERT_EQ(viewer.frames.size(), 6U);
  EXPECT_EQ(viewer.frames[0].number, 10);
  EXPECT_EQ(viewer.frames[5].payload_size, 3U << 20);
  EXPECT_THAT(edge_bus.subjects,
              testing::UnorderedElementsAre("telemesh.v1.612e2a3e2062.data",
                                            "telemesh.v1.612e2a3e2062.presence"));
}

TEST_F(TwoEdges, AWaitingViewerGetsTheOneFrameOfASenderThatLeavesAtOnce) {
  Outbox& waiting = edge.open("brief")->add_viewer(viewer, "", {}, now)->outbox;
  run(20);
  Room& room = *origin.open("brief");
  room.add_sender(2, sender, now);
  origin.announce("brief", now);
  for (const SharedPacket& packet : {card_packet(2), frame_packet(2, 0), farewell_packet(2, false)})
    room.publish(packet, now);
  room.remove_sender(2, now);
  run(1);
  viewer.read(waiting);
  EXPECT_EQ(viewer.frames.size(), 1U);
  EXPECT_FALSE(viewer.others.back().is_lost);
}

TEST_F(TwoEdges, LostPiecesNeverReachAViewerAsBrokenGroups) {
  std::mt19937 random(4);
  origin_bus.loses = edge_bus.loses = [&] { return random() % 25 == 0; };
  watch();
  run(1000);
  origin_bus.loses = edge_bus.loses = [] { return false; };
  run(15);
  EXPECT_TRUE(is_decodable(viewer.frames));
  EXPECT_EQ(viewer.frames.back().number, number - 1);
}

TEST_F(TwoEdges, AnAssetCrossesALossyBusWhenAskedForAndThenNoMore) {
  constexpr int kPieces = 300;
  for (int piece = 0; piece < kPieces; ++piece)
    origin.open("a.*> b")->publish(piece_packet(piece), now);
  run(12);
  watch();
  run(5);
  EXPECT_EQ(edge.open("a.*> b")->asset_of(1)->size(), 0U);
  outbox->send_asset(1, edge.open("a.*> b")->asset_of(1));
  int count = 0;
  origin_bus.loses = [&] { return ++count % 100 == 0; };
  run(50);
  EXPECT_EQ(pieces_read_by(viewer).size(), std::size_t{kPieces});
  origin_bus.loses = [] { return false; };
  run(10);
  origin_bus.pieces = 0;
  run(10);
  EXPECT_EQ(origin_bus.pieces, 10);
}

TEST_F(TwoEdges, ASilentEdgesSendersAreLostAndReturnWithIt) {
  watch();
  run(5);
  origin_bus.loses = edge_bus.loses = [] { return true; };
  run(60);
  EXPECT_TRUE(viewer.others.back().is_lost);
  origin_bus.loses = edge_bus.loses = [] { return false; };
  run(10);
  EXPECT_EQ(viewer.frames.back().number, number - 1);
  EXPECT_TRUE(is_decodable(viewer.frames));
}

}  // namespace

}  // namespace telemesh
