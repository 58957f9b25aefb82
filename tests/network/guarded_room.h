#pragma once

#include "probe.h"
#include "support/resource_caps.h"
#include "support/test_files.h"
#include "telemesh/network/server.h"
#include "telemesh/network/socket_uplink.h"

namespace telemesh {

inline void publish_frames(Uplink& uplink, int from, int to, std::size_t size = 8) {
  if (from == 0) uplink.publish(card_packet(uplink.sender())->bytes);
  for (int number = from; number < to; ++number)
    uplink.publish(frame_packet(uplink.sender(), number, Track::kMesh, size)->bytes);
}

/// A room with tokens, a sender and a viewer. Whatever a test does, those two must go on, within
/// the caps.
class GuardedRoom : public testing::Test {
 protected:
  void TearDown() override {
    publish_frames(*uplink, 0, 3);
    EXPECT_EQ(viewer.until_frame(2).frames.size(), 3U);
    const std::lock_guard lock(mutex);
    EXPECT_THAT(log, testing::Not(testing::HasSubstr("secret")));
  }

  ResourceCaps caps;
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

}  // namespace telemesh
