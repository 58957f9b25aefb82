#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/network/control.h"
#include "telemesh/network/limits.h"
#include "telemesh/network/node_messages.h"
#include "telemesh/network/room_tokens.h"
#include "telemesh/network/room_url.h"

namespace telemesh {
namespace {

TEST(RoomUrl, TakesEveryFormThatServePrintsOrAPersonTypes) {
  for (const auto& [text, shown] : std::vector<std::pair<std::string, std::string>>{
           {"ws://Lab:9/rooms/a%20b/", "ws://lab:9/rooms/a%20b"},
           {"localhost:8080", "ws://localhost:8080/rooms/main"},
           {" HTTPS://[::1]/#token=t ", "wss://[::1]:443/rooms/main"},
           {"http://h/rooms/Café 50%", "ws://h:80/rooms/Caf%C3%A9%2050%25"}}) {
    EXPECT_EQ(RoomUrl::parse(text)->shown(), shown);
  }
  const RoomUrl url{true, "10.0.0.2", 1, "#/?", "a&b='c'", "ab12"};
  EXPECT_EQ(RoomUrl::parse(url.socket_link())->token, url.token);
  EXPECT_EQ(RoomUrl::parse(url.socket_link())->fingerprint, url.fingerprint);
  EXPECT_EQ(RoomUrl::parse(url.page_link())->room, url.room);
}

TEST(RoomUrl, RefusesTheRestWithoutQuotingIt) {
  for (const std::string text :
       {"", "ftp://h", "ws://h:0", "ws://h:99999", "ws://a:secret@h", "ws://h/secret",
        "ws://h/rooms/..", "ws://[::1", "ws://h/?token=secret"}) {
    const Result<RoomUrl> url = RoomUrl::parse(text);
    ASSERT_FALSE(url) << text;
    EXPECT_THAT(url.error().message, testing::Not(testing::HasSubstr("secret")));
  }
}

TEST(RoomTokens, TheGoldenFileOpensAndIsWrittenAlike) {
  const RoomTokens tokens = read_room_tokens(golden_file("tokens-v1.json"));
  EXPECT_EQ(role_for(tokens, "Studio 2", "example-send"), RoomRole::kSend);
  EXPECT_EQ(role_for(tokens, "Studio 2", "example-view"), RoomRole::kView);
  const ScratchFolder folder;
  write_room_tokens(folder / "t.json", tokens);
  EXPECT_EQ(slurp(folder / "t.json"), slurp(golden_file("tokens-v1.json")));
}

TEST(RoomTokens, ABadFileNeverOpensTheRoomsAndIsNotQuoted) {
  const ScratchFolder folder;
  for (const std::string text :
       {"", "{}", R"({"rooms": {}})", R"({"rooms": {"a": {"view": secret}}})",
        R"({"rooms": {"a": {"view": "secret"}}})"}) {
    spill(folder / "t.json", text);
    EXPECT_THAT(refusal_of([&] { read_room_tokens(folder / "t.json"); }),
                testing::AllOf(mentions("t.json"), testing::Not(mentions("secret"))));
  }
  EXPECT_EQ(role_for({{"a", {"", "s"}}}, "a", ""), std::nullopt);
}

TEST(StrangersJson, ANumberThatNoIntegerHoldsIsRefused) {
  const ScratchFolder folder;
  spill(folder / "a.json", R"({"version": 3e73, "rooms": {"a": {"view": "a", "send": "b"}}})");
  EXPECT_THAT(refusal_of([&] { read_room_tokens(folder / "a.json"); }), mentions("a.json"));
  for (const char* number : {"1e10", "-1.0"}) {
    EXPECT_FALSE(read_control(fmt::format(R"({{"type": "asset", "sender": {}}})", number)));
  }
  EXPECT_TRUE(read_control(R"({"type": "asset", "sender": 4294967295.0})"));
  EXPECT_FALSE(read_node_message(R"({"type": "status", "dropped": 1e99})"));
  EXPECT_TRUE(read_node_message(R"({"type": "status", "dropped": 1e3, "drift_ppm": 1e99})"));
}

TEST(RateLimit, AllowsABurstAndThenItsRate) {
  Moment now;
  RateLimit limit(10, now);
  EXPECT_TRUE(limit.allows(50, now));
  EXPECT_FALSE(limit.allows(1, now));
  now += std::chrono::seconds(1);
  EXPECT_TRUE(limit.allows(10, now));
  EXPECT_FALSE(limit.allows(51, now + std::chrono::hours(1)));
}

}  // namespace

}  // namespace telemesh
