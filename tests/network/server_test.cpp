#include "telemesh/network/server.h"

#include "probe.h"
#include "support/nats_cluster.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/network/socket_uplink.h"

namespace telemesh {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

void publish_frames(Uplink& uplink, int from, int to, std::size_t size = 8) {
  if (from == 0) uplink.publish(card_packet(uplink.sender())->bytes);
  for (int number = from; number < to; ++number)
    uplink.publish(frame_packet(uplink.sender(), number, Track::kMesh, size)->bytes);
}

/// A room with tokens, a sender and a viewer. Whatever a test does, those two must go on.
class GuardedRoom : public testing::Test {
 protected:
  void TearDown() override {
    publish_frames(*uplink, 0, 3);
    EXPECT_EQ(viewer.until_frame(2).frames.size(), 3U);
    const std::lock_guard lock(mutex);
    EXPECT_THAT(log, Not(HasSubstr("secret")));
  }

  std::mutex mutex;
  std::string log;
  Server server{
      {.port = 0,
       .tokens = {{"main", {"view-secret", "send-secret"}}, {"other", {"secret-1", "secret-2"}}},
       .host_names = {"Studio.example"},
       .origins = {"https://lab.example"},
       .page = "<!doctype html>",
       .recordings = {{"main", golden_file("ball-v1.tmv")}},
       .log = [this](const std::string& line) {
         const std::lock_guard lock(mutex);
         log += line;
       }}};
  RoomUrl url{.port = server.port()};
  Hello as_sender{.role = RoomRole::kSend, .token = "send-secret", .sender = 9};
  std::unique_ptr<Uplink> uplink =
      connect_uplink({{.port = server.port(), .token = "send-secret"}});
  Probe viewer{url, Hello{.token = "view-secret"}};
};

TEST_F(GuardedRoom, AdmitsOnlyATokenOfThatRoomAndRole) {
  for (const std::string token : {"", "wrong-secret", "view-secre", "secret-2"}) {
    EXPECT_EQ(Probe(url, Hello{.token = token}).until_closed().verdict(), "token") << token;
  }
  as_sender.token = "view-secret";
  EXPECT_EQ(Probe(url, as_sender).until_closed().verdict(), "token");
  EXPECT_EQ(Probe(url, Hello{.token = "send-secret"}).heard().verdict(), "welcome");
  url.room = "unlisted";
  EXPECT_EQ(Probe(url, Hello{.token = "view-secret"}).until_closed().verdict(), "token");
  EXPECT_THAT(refusal_of([&] { connect_uplink({{.port = server.port(), .token = "bad-secret"}}); }),
              testing::AllOf(mentions("not a token"), Not(HasSubstr("secret"))));
}

TEST_F(GuardedRoom, DropsAViewerThatSends) {
  Probe rogue(url, Hello{.token = "view-secret"});
  rogue.send(card_packet(uplink->sender()));
  EXPECT_EQ(rogue.until_closed().verdict(), "protocol");
}

TEST_F(GuardedRoom, DropsASenderOfDamagedForeignOrOversizedMessages) {
  Packet damaged = *frame_packet(9, 0);
  damaged.bytes.back() ^= 1;
  for (const SharedPacket& packet :
       {std::make_shared<const Packet>(damaged), frame_packet(uplink->sender(), 0)}) {
    Probe sender(url, as_sender);
    sender.send(card_packet(9));
    sender.send(packet);
    EXPECT_EQ(sender.until_closed().verdict(), "protocol");
  }
  Probe sender(url, as_sender);
  sender.send(std::make_shared<const Packet>(
      Packet{{}, std::string(ServerLimits::kLargestMessage + 1, 'x')}));
  sender.until_closed();
  EXPECT_TRUE(eventually([&] { return server.counts().refusals["limit"] == 1; }));
}

TEST_F(GuardedRoom, DropsBadHellosAndFloodsOfText) {
  for (const std::string text :
       {"view-secret", "[]", R"({"type":"ping"})", R"({"type":"hello","version":2,"role":"view"})",
        R"({"type":"hello","version":1,"role":"send","sender":-1})",
        R"({"type":"hello","version":1,"role":"view","token":7})"}) {
    Probe probe(url);
    probe.say(text);
    EXPECT_EQ(probe.until_closed().verdict(), "protocol") << text;
  }
  Probe flood(url, Hello{.token = "view-secret"});
  EXPECT_TRUE(eventually([&] {
    for (int i = 0; i < 100; ++i) flood.say(R"({"type":"ping"})");
    return flood.heard().verdict() == "limit";
  }));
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

TEST_F(GuardedRoom, ChecksHostAndOrigin) {
  const auto status = [&](std::string_view headers) {
    return http_get(server.port(), "/", headers).substr(9, 3);
  };
  EXPECT_EQ(status("Host: [::1]:80\r\n"), "200");
  EXPECT_EQ(status("Host: studio.example\r\nOrigin: https://studio.example\r\n"), "200");
  EXPECT_EQ(status("Host: localhost\r\nOrigin: https://lab.example\r\n"), "200");
  for (const std::string_view headers :
       {"", "Host: evil.example\r\n", "Host: 127.0.0.1.evil.example\r\n",
        "Host: localhost\r\nOrigin: null\r\n",
        "Host: localhost:1\r\nOrigin: http://localhost:2\r\n",
        "Host: localhost\r\nOrigin: http://evil.example\r\nUpgrade: websocket\r\n"}) {
    EXPECT_EQ(status(headers), "403") << headers;
  }
}

TEST_F(GuardedRoom, KeepsRecordingsAndRoomNamesFromThoseWithoutAToken) {
  const std::string bearer = "Host: localhost\r\nAuthorization: Bearer view-secret\r\n";
  EXPECT_THAT(http_get(server.port(), "/recordings/main"), StartsWith("HTTP/1.1 401"));
  EXPECT_THAT(http_get(server.port(), "/recordings/main", bearer),
              testing::EndsWith(slurp(golden_file("ball-v1.tmv"))));
  EXPECT_THAT(http_get(server.port(), "/metrics"),
              testing::AllOf(HasSubstr("\ntelemesh_viewers 1\n"), Not(HasSubstr("main"))));
  EXPECT_THAT(http_get(server.port(), "/metrics", bearer),
              HasSubstr("telemesh_room_senders{room=\"main\"} 1\n"));
  EXPECT_THAT(http_get(server.port(), "/healthz"), StartsWith("HTTP/1.1 200"));
  EXPECT_THAT(http_get(server.port(), "/../../etc/passwd"), StartsWith("HTTP/1.1 404"));
}

TEST(Server, ARoomsNameStaysTextInMetrics) {
  const Server server({.port = 0});
  const Probe viewer({.port = server.port(), .room = "a\"} 9 \\ <é>/?#"}, Hello());
  EXPECT_THAT(http_get(server.port(), "/metrics"),
              HasSubstr("telemesh_room_viewers{room=\"a\\\"} 9 \\\\ <é>/?#\"} 1\n"));
  EXPECT_THAT(http_get(server.port(), "/rooms/a%0Ab"), StartsWith("HTTP/1.1 404"));
}

TEST(Server, SaysThatItsPortIsInUseAndOpensToOthersOnlyWithTokens) {
  const Server first({.port = 0});
  EXPECT_THAT(refusal_of([&] { Server({.port = first.port()}); }),
              mentions(std::to_string(first.port()), "in use", "--port"));
  EXPECT_THAT(refusal_of([&] { Server({.host = "0.0.0.0", .port = 0}); }),
              mentions("needs tokens"));
}

TEST(Server, WhenFullSaysBusyUntilSomeoneLeaves) {
  const Server server({.port = 0, .limits = {.members = 1}});
  const RoomUrl url{.port = server.port()};
  {
    const Probe first(url, Hello());
    EXPECT_EQ(Probe(url, Hello()).until_closed().verdict(), "busy");
  }
  EXPECT_TRUE(eventually([&] { return Probe(url, Hello()).heard().verdict() == "welcome"; }));
}

TEST(Server, AStalledSocketLosesFramesAndTheOtherLosesNone) {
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

TEST(Server, ASenderFindsItAgainAfterARestartAndSendsItsNewestGroup) {
  std::optional<Server> server(std::in_place, ServerOptions{.port = 0});
  const RoomUrl url{.port = server->port()};
  const std::unique_ptr<Uplink> uplink = connect_uplink({url});
  publish_frames(*uplink, 0, 13);
  server.emplace(ServerOptions{.port = url.port});
  Probe viewer(url, Hello());
  viewer.until_frame(12);
  publish_frames(*uplink, 13, 15);
  const std::vector<MessageHeader> frames = viewer.until_frame(14).frames;
  EXPECT_EQ(frames.front().number, 10);
  EXPECT_TRUE(is_decodable(frames));
  uplink->finish();
}

TEST(Tls, AClientNeedsTheFingerprintOrTheAuthority) {
  const ScratchFolder folder;
  const TlsIdentity identity = kept_tls_identity(folder / "kept.pem", {});
  EXPECT_EQ(fingerprint_of(kept_tls_identity(folder / "kept.pem", {})), fingerprint_of(identity));
  EXPECT_EQ(std::filesystem::status(folder / "kept.pem").permissions(),
            std::filesystem::perms(0600));
  spill(folder / "ca.pem", identity.certificates);
  const Server server({.port = 0, .tls = identity});
  RoomUrl url{.is_secure = true, .port = server.port()};
  EXPECT_THAT(refusal_of([&] { connect_uplink({url}); }), mentions("not trusted", "--fingerprint"));
  EXPECT_TRUE(Probe(url, folder / "ca.pem").heard().is_open);
  url.fingerprint = fingerprint_of(make_tls_identity({}));
  EXPECT_THAT(refusal_of([&] { connect_uplink({url}); }),
              mentions("does not have that fingerprint"));

  url.fingerprint = fingerprint_of(identity);
  Probe viewer(url, Hello());
  const std::unique_ptr<Uplink> uplink = connect_uplink({url});
  publish_frames(*uplink, 0, 2, 1 << 20);
  EXPECT_EQ(viewer.until_frame(1).frames.size(), 2U);
  EXPECT_THAT(http_get(server.port(), "/rooms/a%20b"),
              HasSubstr("Location: https://localhost/rooms/a%20b\r\n"));
  EXPECT_THAT(refusal_of([&] { connect_uplink({{.port = server.port()}}); }), mentions("wss://"));
}

TEST(Tls, RefusesAKeyOfAnotherCertificate) {
  const ScratchFolder folder;
  spill(folder / "cert.pem", make_tls_identity({}).certificates);
  spill(folder / "key.pem", make_tls_identity({}).key);
  EXPECT_THAT(refusal_of([&] { read_tls_identity(folder / "cert.pem", folder / "key.pem"); }),
              mentions("key.pem is not the key"));
}

TEST(Nats, TwoEdgesShareARoomAndOutliveTheDeathOfEitherOnesServer) {
  NatsCluster cluster(3);
  Server origin({.port = 0, .nats = cluster.url(0)});
  const Server edge({.port = 0, .nats = cluster.url(1)});
  const std::unique_ptr<Uplink> uplink = origin.make_uplink("a.*.> é");
  publish_frames(*uplink, 0, 2, 3 << 20);
  EXPECT_THAT(http_get(edge.port(), "/metrics"), HasSubstr("telemesh_nats_followed_rooms 0\n"));
  Probe viewer({.port = edge.port(), .room = "a.*.> é"},
               Hello{.subscription = {.ladder = {Track::kMeshJpeg, Track::kMesh}}});
  Probe neighbour({.port = edge.port(), .room = "a.b.c"}, Hello());
  EXPECT_EQ(viewer.until_frame(1).frames.size(), 2U);
  EXPECT_TRUE(uplink->demand().has(Track::kMeshJpeg));

  int sent = 2;
  for (const std::size_t victim : {0, 1}) {
    cluster.server(victim).signal(SIGKILL);
    cluster.server(victim).wait();
    publish_frames(*uplink, sent, sent + 13);
    sent += 13;
    // Nothing more is sent, so the edge has to notice by itself that it has missed the last frames.
    EXPECT_TRUE(is_decodable(viewer.until_frame(sent - 1).frames));
  }
  EXPECT_THAT(neighbour.heard().frames, testing::IsEmpty());
}

TEST(Nats, AFrozenServerDelaysNoViewerAtTheSendersOwnEdge) {
  NatsCluster cluster(1);
  Server origin({.port = 0, .nats = cluster.url(0)});
  const Server edge({.port = 0, .nats = cluster.url(0)});
  const std::unique_ptr<Uplink> uplink = origin.make_uplink("main");
  Probe near({.port = origin.port()}, Hello());
  Probe far({.port = edge.port()}, Hello());
  publish_frames(*uplink, 0, 1);
  far.until_frame(0);
  cluster.server(0).signal(SIGSTOP);
  for (int number = 1; number < 100; ++number) {
    publish_frames(*uplink, number, number + 1, 1 << 20);
    near.until_frame(number);
  }
  EXPECT_EQ(near.heard().frames.size(), 100U);
  cluster.server(0).signal(SIGCONT);
  EXPECT_TRUE(is_decodable(far.until_frame(99).frames));
}

TEST(Nats, AnErrorNamesTheServerWithoutItsPassword) {
  const int free_port = Server({.port = 0}).port();
  EXPECT_THAT(
      refusal_of([&] {
        Server({.port = 0, .nats = fmt::format("nats://ada:secret@127.0.0.1:{}", free_port)});
      }),
      testing::AllOf(mentions("127.0.0.1", "--nats"), Not(HasSubstr("secret"))));
}

}  // namespace

}  // namespace telemesh
