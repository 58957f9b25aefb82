#include "telemesh/network/server.h"

#include "guarded_room.h"
#include "support/nats_cluster.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/network/socket_uplink.h"

namespace telemesh {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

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

TEST_F(GuardedRoom, DropsASenderOfDamagedOrForeignMessages) {
  Packet damaged = *frame_packet(9, 0);
  damaged.bytes.back() ^= 1;
  for (const SharedPacket& packet :
       {std::make_shared<const Packet>(damaged), frame_packet(uplink->sender(), 0)}) {
    Probe sender(url, as_sender);
    sender.send(card_packet(9));
    sender.send(packet);
    EXPECT_EQ(sender.until_closed().verdict(), "protocol");
  }
}

TEST_F(GuardedRoom, DropsBadHellos) {
  for (const std::string text :
       {"view-secret", "[]", R"({"type":"ping"})", R"({"type":"hello","version":2,"role":"view"})",
        R"({"type":"hello","version":1,"role":"send","sender":-1})",
        R"({"type":"hello","version":1,"role":"view","token":7})"}) {
    Probe probe(url);
    probe.say(text);
    EXPECT_EQ(probe.until_closed().verdict(), "protocol") << text;
  }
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
