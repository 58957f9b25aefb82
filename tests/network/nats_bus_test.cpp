#include <atomic>
#include <optional>

#include "support/child_process.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/network/bus.h"

namespace telemesh {
namespace {

class LoneNats : public testing::Test {
 protected:
  /// In place of the one before, and on its port.
  void start(const std::string& settings) {
    server.reset();
    spill(folder / "nats.conf", fmt::format("listen: \"{}\"\n{}\n", address, settings));
    server.emplace(std::vector<std::string>{"nats-server", "-c", (folder / "nats.conf").string()});
    address = server->line_after("Listening for client connections on ");
  }

  std::unique_ptr<Bus> connect(const std::string& before = "nats://") {
    return connect_to_nats(before + address,
                           [this](const std::string&, const std::string&) { ++heard; });
  }

  ScratchFolder folder;
  std::optional<ChildProcess> server;
  std::string address = "127.0.0.1:-1";
  std::atomic<int> heard = 0;
};

TEST_F(LoneNats, ATlsUrlRefusesAServerWithoutIt) {
  start("");
  EXPECT_THAT(refusal_of([&] { connect("TLS://"); }), mentions("secure connection"));
  EXPECT_TRUE(connect()->is_connected());
}

TEST_F(LoneNats, AFrozenServerIsNoticedBehindWritesThatBlock) {
  start("");
  const std::unique_ptr<Bus> bus = connect();
  server->signal(SIGSTOP);
  for (int n = 0; n < 60; ++n) bus->publish("a", std::string(Bus::kLargestMessage, 'x'));
  EXPECT_TRUE(eventually([&] { return !bus->is_connected(); }));
  server->signal(SIGCONT);
  EXPECT_TRUE(eventually([&] { return bus->is_connected(); }));
}

TEST_F(LoneNats, SubscriptionsOutliveAPasswordThatIsRefusedForAWhile) {
  start("authorization { token: right }");
  const std::unique_ptr<Bus> listener = connect("nats://right@");
  listener->subscribe("a");
  start("authorization { token: other }");
  ASSERT_TRUE(eventually([&] {
    const std::string log = server->errors();
    return log.find("authentication error") != log.rfind("authentication error");
  }));
  start("authorization { token: right }");
  const std::unique_ptr<Bus> speaker = connect("nats://right@");
  EXPECT_TRUE(eventually([&] {
    speaker->publish("a", "hello");
    return heard > 0;
  }));
  EXPECT_TRUE(listener->is_connected());
}

TEST_F(LoneNats, WhatTheServerRefusesIsNamed) {
  const auto complaint_with = [&](const std::string& settings) {
    start(settings);
    const std::unique_ptr<Bus> bus = connect("nats://u:p@");
    bus->subscribe("telemesh.v1.a");
    eventually([&] { return !bus->complaint().empty(); });
    return std::string(bus->complaint());
  };
  EXPECT_THAT(complaint_with("max_payload: 256KB"), mentions("max_payload"));
  EXPECT_THAT(
      complaint_with(
          "authorization { users: [{user: u, password: p, permissions: {subscribe: other}}] }"),
      mentions("telemesh.v1.>"));
}

}  // namespace
}  // namespace telemesh
