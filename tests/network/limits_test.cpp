#include "telemesh/network/limits.h"

#include "guarded_room.h"
#include "support/analytic_scene.h"
#include "support/lossy_network.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/network/asset_shelf.h"
#include "telemesh/network/node_desk.h"

namespace telemesh {
namespace {

TEST_F(GuardedRoom, DropsASenderOfAnOversizedMessage) {
  Probe sender(url, as_sender);
  sender.send(std::make_shared<const Packet>(
      Packet{{}, std::string(ServerLimits::kLargestMessage + 1, 'x')}));
  sender.until_closed();
  EXPECT_TRUE(eventually([&] { return server.counts().refusals["limit"] == 1; }));

  Probe wordy(url, as_sender);
  wordy.send(packet_of({.sender = as_sender.sender}, std::string(ServerLimits::kLargestText, 'x')));
  EXPECT_EQ(wordy.until_closed().verdict(), "protocol");
}

TEST_F(GuardedRoom, DropsOversizedTextAndFloodsOfIt) {
  for (const Hello& hello : {Hello{.token = "view-secret"}, as_sender}) {
    const std::uint64_t before = server.counts().refusals["limit"];
    Probe wordy(url, hello);
    wordy.say(R"({"type":"ping"})" + std::string(ServerLimits::kLargestText, ' '));
    wordy.until_closed();
    EXPECT_TRUE(eventually([&] { return server.counts().refusals["limit"] == before + 1; }));
  }
  Probe flood(url, Hello{.token = "view-secret"});
  EXPECT_TRUE(eventually([&] {
    for (int i = 0; i < 100; ++i) flood.say(R"({"type":"ping"})");
    return flood.heard().verdict() == "limit";
  }));
}

TEST_F(GuardedRoom, TakesMoreEditsThanOtherTextsAndDropsAFloodOfThem) {
  Probe editor(url, Hello{.token = "send-secret"});
  const std::string edit = write_control(CageEdit{.sender = uplink->sender(), .points = {1}});
  const auto pongs = [](const Probe::Heard& heard) {
    return std::ranges::count_if(
        heard.controls, [](const Control& one) { return std::holds_alternative<Pong>(one); });
  };
  // Five times a burst of other texts.
  for (int round = 1; round <= 5; ++round) {
    for (int i = 0; i < 100; ++i) editor.say(edit);
    editor.say(R"({"type":"ping"})");
    editor.until([&](const Probe::Heard& heard) { return pongs(heard) == round || heard.closing; });
  }
  ASSERT_EQ(editor.heard().verdict(), "welcome");
  EXPECT_TRUE(eventually([&] {
    for (int i = 0; i < 200; ++i) editor.say(edit);
    return server.counts().refusals["limit"] == 1;
  }));
}

TEST_F(GuardedRoom, DropsASenderOfTooManyBytes) {
  // Too few to pass the limit on messages.
  Probe flood(url, as_sender);
  const SharedPacket padding = packet_of({.track = kPaddingTrack}, std::string(8'000'000, '\0'));
  for (int i = 0; i < 1000; ++i) flood.send(padding);
  EXPECT_TRUE(eventually([&] { return server.counts().refusals["limit"] == 1; }));
}

TEST_F(GuardedRoom, DropsASenderOfTooManyMessages) {
  Probe flood(url, as_sender);
  const SharedPacket padding = packet_of({.track = kPaddingTrack}, {});
  EXPECT_TRUE(eventually([&] {
    for (int i = 0; i < 6000; ++i) flood.send(padding);
    return server.counts().refusals["limit"] == 1;
  }));
}

TEST_F(GuardedRoom, TurnsAwayASeventeenthSender) {
  std::deque<Probe> others;
  for (as_sender.sender = 100; others.size() + 1 < ServerLimits::kSendersInRoom; ++as_sender.sender)
    EXPECT_EQ(others.emplace_back(url, as_sender).heard().verdict(), "welcome");
  EXPECT_EQ(Probe(url, as_sender).until_closed().verdict(), "busy");
}

TEST_F(GuardedRoom, DropsConnectionsThatNeverSpeak) {
  Probe mute(url);
  EXPECT_EQ(exchange_bytes(server.port(), "GET / HT"), "");
  EXPECT_EQ(mute.until_closed().verdict(), "limit");
  EXPECT_EQ(exchange_bytes(server.port(), "\x16\x03\x01 nonsense\r\n\r\n"), "");
}

TEST_F(GuardedRoom, DropsAViewerThatStopsAnswering) {
  const auto has_viewers = [&](int count) {
    return http_get(server.port(), "/metrics")
               .find(fmt::format("\ntelemesh_viewers {}\n", count)) != std::string::npos;
  };
  std::atomic<bool> is_released = false;
  Probe frozen(url, Hello{.token = "view-secret"});
  frozen.stall(is_released);
  EXPECT_TRUE(has_viewers(2));
  EXPECT_TRUE(eventually([&] { return has_viewers(1); }, std::chrono::seconds(50)));
  is_released = true;
}

TEST_F(GuardedRoom, TurnsAwayOneRoomTooManyAndOneWithTooLongAName) {
  std::vector<std::unique_ptr<Uplink>> others;
  while (others.size() + 1 < ServerLimits::kRooms)
    others.push_back(server.make_uplink(std::to_string(others.size())));
  url.room = "other";
  EXPECT_EQ(Probe(url, Hello{.token = "secret-1"}).until_closed().verdict(), "busy");
  others.pop_back();
  EXPECT_TRUE(eventually(
      [&] { return Probe(url, Hello{.token = "secret-1"}).heard().verdict() == "welcome"; }));

  const std::string longest = "/rooms/" + std::string(ServerLimits::kLongestRoomName, 'a');
  EXPECT_THAT(http_get(server.port(), longest), testing::StartsWith("HTTP/1.1 200"));
  EXPECT_THAT(http_get(server.port(), longest + "a"), testing::StartsWith("HTTP/1.1 404"));
}

TEST(Server, WhenFullSaysBusyUntilSomeoneLeaves) {
  const ResourceCaps caps;
  const Server server({.port = 0, .limits = {.members = 1}});
  const RoomUrl url{.port = server.port()};
  {
    const Probe first(url, Hello());
    EXPECT_EQ(Probe(url, Hello()).until_closed().verdict(), "busy");
  }
  EXPECT_TRUE(eventually([&] { return Probe(url, Hello()).heard().verdict() == "welcome"; }));
}

TEST(Server, AStalledSocketLosesFramesAndTheOtherLosesNone) {
  const ResourceCaps caps;
  Server server({.port = 0});
  const RoomUrl url{.port = server.port()};
  const std::unique_ptr<Uplink> uplink = server.make_uplink("main");
  std::atomic<bool> is_released = false;
  Probe quick(url, Hello());
  Probe stalled(url, Hello());
  stalled.stall(is_released);
  int sent = 0;
  const auto send_group = [&] {
    publish_frames(*uplink, sent, sent + 10, 200'000);
    sent += 10;
    quick.until_frame(sent - 1);
  };
  while (server.counts().dropped_messages == 0 && sent < 5000) send_group();
  is_released = true;
  send_group();
  const std::vector<MessageHeader> late = stalled.until_frame(sent - 1).frames;
  EXPECT_LT(std::ssize(late), sent);
  EXPECT_TRUE(is_decodable(late));
  EXPECT_EQ(std::ssize(quick.heard().frames), sent);
}

TEST(Server, CutsANameThatIsTooLong) {
  const ResourceCaps caps;
  const Server server({.port = 0});
  Probe viewer({.port = server.port()}, Hello{.name = std::string(3000, 'a')});
  viewer.until([](const Probe::Heard& heard) {
    return std::ranges::any_of(heard.controls, [](const Control& control) {
      const auto* roster = std::get_if<Roster>(&control);
      return roster != nullptr && roster->names.size() == 1 &&
             roster->names[0].starts_with("aaa") && roster->names[0].size() <= 64;
    });
  });
}

TEST(Server, TakesOnlySoManyConnectionsThatAreNoMembers) {
  const ResourceCaps caps;
  const Server server({.port = 0, .limits = {.members = 1, .greeting = std::chrono::minutes(5)}});
  {
    std::deque<RawConnection> mute;
    while (mute.size() < 2 + ServerLimits::kSpareConnections) mute.emplace_back(server.port());
    EXPECT_EQ(http_get(server.port(), "/healthz"), "");
    EXPECT_EQ(server.counts().refusals["busy"], 1U);
  }
  EXPECT_TRUE(eventually([&] { return !http_get(server.port(), "/healthz").empty(); }));
}

TEST(Server, TakesOnlySoManyConnectionsFromOneAddress) {
  const ResourceCaps caps;
  std::optional<LossyNetwork> network;
  try {
    network.emplace(3, LinkFlaws{.loss_share = 0});
  } catch (const NoNamespacesError& error) {
    GTEST_SKIP() << error.what();
  }
  const RoomUrl url{.host = LossyNetwork::address_of(0), .port = 8080};
  std::optional<Server> server;
  network->on_host(0, [&] {
    server.emplace(ServerOptions{.host = url.host,
                                 .port = url.port,
                                 .tokens = {{"main", {"view", "send"}}},
                                 .limits = {.connections_from_address = 2}});
  });
  std::deque<Probe> viewers;
  std::vector<std::string> verdicts;
  for (const std::size_t host : {1, 1, 1, 2}) {
    network->on_host(host, [&] { viewers.emplace_back(url, Hello{.token = "view"}); });
    verdicts.push_back(viewers.back().heard().verdict());
  }
  EXPECT_THAT(verdicts, testing::ElementsAre("welcome", "welcome", "", "welcome"));
}

TEST(Server, KeepsNoGroupThatIsTooLongForLatecomers) {
  const ResourceCaps caps(300);
  Server server({.port = 0});
  const std::unique_ptr<Uplink> uplink = server.make_uplink("main");
  publish_frames(*uplink, 0, 1);
  const std::string payload(1'000'000, 'x');
  for (int number = 1; number < 400; ++number) {
    uplink->publish(write_message(
        {.track = Track::kMesh, .is_key = false, .sender = uplink->sender(), .number = number},
        payload));
    ASSERT_EQ(server.counts().received_messages, number + 2U);
  }
  Probe late({.port = server.port()}, Hello());
  publish_frames(*uplink, 400, 402);
  EXPECT_EQ(late.until_frame(401).frames.size(), 2U);
}

TEST(AssetShelf, HoldsNoMoreBytesThanItsLimit) {
  const ResourceCaps caps(450);
  AssetShelf shelf;
  std::vector<AssetKey> keys;
  for (char seed = 0; seed < 36; ++seed) {
    const Asset asset = *make_asset(std::string(std::size_t{16} << 20, seed));
    shelf.add(asset);
    keys.push_back(key_of(asset.name));
  }
  EXPECT_EQ(std::ranges::count_if(keys, [&](AssetKey key) { return shelf.is_whole(key); }), 16);
  EXPECT_TRUE(shelf.is_whole(keys.back()));
}

TEST(NodeDesk, TurnsAwayOneNodeTooMany) {
  const ResourceCaps caps;
  const ScratchFolder folder;
  std::vector<std::string> warnings;
  TakeLedger ledger(folder.path(), warnings);
  NodeDesk desk(ledger, [](const std::string& /*line*/) {});
  const auto admit = [&](const Hello& hello, CrewLine& line) { return desk.admit(hello, line); };
  const Server server({.port = 0,
                       .tokens = {{"main", {"view", "send"}}},
                       .crew = {.room = "main", .admit = admit}});
  std::deque<Probe> nodes;
  for (const Camera& camera : camera_ring(NodeDesk::kMostNodes + 1)) {
    const Hello hello{.role = RoomRole::kNode,
                      .token = "send",
                      .sender = static_cast<std::uint32_t>(nodes.size())};
    nodes.emplace_back(RoomUrl{.port = server.port()}, hello)
        .say(write_node_message(NodeCard{format_rig({{camera}, ""}), "a camera"}));
    ASSERT_TRUE(eventually(
        [&] { return desk.nodes().size() == std::min(nodes.size(), NodeDesk::kMostNodes); }));
  }
  EXPECT_EQ(nodes.back().until_closed().verdict(), "busy");
  EXPECT_EQ(server.counts().refusals["busy"], 1U);
}

}  // namespace
}  // namespace telemesh
