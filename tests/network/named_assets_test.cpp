#include <mutex>

#include "packets.h"
#include "support/child_process.h"
#include "support/nats_cluster.h"
#include "telemesh/network/asset_store.h"
#include "telemesh/network/room_viewer.h"
#include "telemesh/network/server.h"
#include "telemesh/network/socket_uplink.h"
#include "telemesh/network/viewer_line.h"

#include <gmock/gmock.h>

namespace telemesh {

namespace {

Asset asset_of(std::size_t size, int seed) {
  return *make_asset(std::to_string(seed) + std::string(size, static_cast<char>(seed)));
}

class Shelved : public testing::Test {
 protected:
  /// Passes on what the viewer has to tell, and up to `count` pieces.
  void pump(int count = 1000) {
    while (const auto text = viewer.take_text()) {
      EXPECT_LE(text->size(), ServerLimits::kLargestText);
      feed.hear(std::get<HoldingsNews>(*read_control(*text)), now);
    }
    for (SharedPacket piece; count-- > 0 && (piece = feed.next(store.shelves(), 1000, now));) {
      bytes += piece->bytes.size();
      const auto news = viewer.add({piece->header, piece->payload()});
      if (news.arrived) arrived.push_back(news.arrived->name);
      problem += news.problem;
    }
  }

  AssetShelf& shelf() { return store.shelves()[1]; }

  AssetStore store;
  AssetFeed feed;
  NamedAssetCollector viewer;
  Moment now = Moment() + std::chrono::hours(1);
  std::vector<std::string> arrived;
  std::string problem;
  std::size_t bytes = 0;
  const Asset first = asset_of(50'000, 1);
  const Asset second = asset_of(5000, 2);
};

TEST_F(Shelved, WhatIsWantedComesOnceEvenIfAskedForBeforeItIsThere) {
  viewer.want(1, first.name);
  pump();
  EXPECT_TRUE(viewer.is_waiting());
  shelf().add(second);
  shelf().add(first);
  pump();
  viewer.want(1, first.name);
  pump();
  EXPECT_THAT(arrived, testing::ElementsAre(first.name));
  EXPECT_FALSE(viewer.is_waiting());
  viewer.forget(1, first.name);
  viewer.want(1, first.name);
  pump();
  EXPECT_EQ(arrived.size(), 2U);
}

TEST_F(Shelved, AnAssetGoesOnWhereItWasAfterAReconnection) {
  shelf().add(first);
  viewer.want(1, first.name);
  pump(40);
  feed = {};
  bytes = 0;
  viewer.tell_again();
  pump();
  EXPECT_THAT(arrived, testing::ElementsAre(first.name));
  EXPECT_LT(bytes, 12'000U);
}

TEST_F(Shelved, AnAssetThatBeliesItsNameIsRefusedAndNotSentAgain) {
  feed.take_advice();
  shelf().add(Asset{first.name, second.bytes});
  shelf().add_advice({0, key_of(first.name)}, now);
  pump();
  bytes = 0;
  now += std::chrono::seconds(10);
  pump();
  EXPECT_THAT(arrived, testing::IsEmpty());
  EXPECT_THAT(problem, testing::HasSubstr("hash"));
  EXPECT_EQ(bytes, 0U);
}

TEST_F(Shelved, NoPieceThatIsCutOffOrOutOfPlaceIsTaken) {
  const std::string piece =
      write_asset_slice(second.name, second.bytes.size(), second.bytes, 0, 100);
  for (std::size_t size = 0; size < piece.size(); ++size)
    EXPECT_FALSE(shelf().add(piece.substr(0, size)));
  EXPECT_TRUE(shelf().add(piece));
  EXPECT_FALSE(
      shelf().add(write_asset_slice(second.name, second.bytes.size(), second.bytes, 200, 100)));
  EXPECT_FALSE(shelf().add(write_asset_slice(second.name, 150, second.bytes, 100, 100)));
  EXPECT_FALSE(
      shelf().add(write_asset_slice(first.name, Asset::kLargest + 1, first.bytes, 0, 100)));
  EXPECT_EQ(shelf().size_of(key_of(second.name)), 100U);
}

TEST_F(Shelved, AShelfForgetsWhatWasUsedLongestAgoAndOutlastsItsSenderForAWhile) {
  store.keep(1, now);
  shelf().add(first);
  shelf().add(second);
  for (int seed = 3; seed < 2000; ++seed) {
    shelf().add(asset_of(1, seed));
    shelf().piece(1, key_of(first.name), 0, 1);
  }
  EXPECT_TRUE(shelf().is_whole(key_of(first.name)));
  EXPECT_EQ(shelf().size_of(key_of(second.name)), 0U);
  store.sweep(now + AssetStore::kAfterlife / 2);
  EXPECT_EQ(store.shelves().size(), 1U);
  store.sweep(now + AssetStore::kAfterlife);
  EXPECT_THAT(store.shelves(), testing::IsEmpty());
}

TEST_F(Shelved, ACrowdAsksFewQuestionsAndThoseLeftOutStillGetAMesh) {
  shelf().add(second);
  shelf().add_advice({77, key_of(second.name)}, now);
  std::vector<AssetFeed> crowd(1000);
  std::vector<const AssetFeed*> feeds;
  for (std::size_t k = 0; k < crowd.size(); ++k) {
    crowd[k].take_advice();
    crowd[k].hear({.sender = 1, .holds = {k < 600 ? 5 : k}}, now);
    feeds.push_back(&crowd[k]);
  }
  const Needs needs = store.take_needs(1, feeds, now);
  ASSERT_EQ(needs.questions.size(), Needs::kMostQuestions);
  EXPECT_THAT(needs.questions[0].held, testing::ElementsAre(5));
  for (const Holdings& question : store.take_needs(1, feeds, now).questions)
    EXPECT_NE(question.digest(), 5U);
  EXPECT_EQ(crowd.back().next(store.shelves(), 1000, now), nullptr);
  EXPECT_NE(crowd.back().next(store.shelves(), 1000, now + std::chrono::seconds(4)), nullptr);
}

TEST(LinkMessages, AreAsTheProtocolSays) {
  using namespace std::string_literals;
  const std::string report = "\1\7\0\0\0\x2C\1\xA0\x0F\0\0\x20\3\0\0\x2D\0\0\0\0\0\0\0\0\1\0\0"s;
  const Offer offer{.full = 4e6, .light = 8e5, .poses = 45e3, .most = 256e3};
  EXPECT_EQ(write_link_report({7, 300'000, offer}), report);
  EXPECT_EQ(read_link_report(report)->offer, offer);
  for (std::size_t size = 0; size < report.size(); ++size)
    EXPECT_FALSE(read_link_report(report.substr(0, size)));
  EXPECT_EQ(advice_packet(1, {2, 3})->payload(), "\1\2\0\0\0\0\0\0\0\3\0\0\0\0\0\0\0"s);
  // The SHA-256 of "abc", from FIPS 180.
  EXPECT_EQ(text_of_key(key_of(make_asset("abc")->name)), "ba7816bf8f01cfea");
  EXPECT_FALSE(read_control(R"({"type":"holdings","sender":1,"wants":[7]})"));
  EXPECT_FALSE(read_control(R"({"type":"feedback","number":1,"rate":"fast"})"));
}

/// An adapting viewer over real sockets.
class Fetcher {
 public:
  struct Got {
    std::vector<std::string> assets;
    int poses = 0;
    int poses_on_main = 0;
  };

  explicit Fetcher(int port) {
    loop_.call([&] {
      viewer_.emplace(
          loop_, ClientOptions{{.port = port}}, "", ReceptionOptions(),
          RoomViewer::Callbacks{.on_packet =
                                    [this](Line line, const SharedPacket& packet) {
                                      if (packet->header.track == Track::kPose)
                                        ++(line == Line::kPoses ? got_.poses : got_.poses_on_main);
                                    },
                                .on_asset =
                                    [this](std::uint32_t, const NamedAssetCollector::News& news) {
                                      got_.assets.push_back(news.arrived.value().name);
                                    }});
    });
  }
  Fetcher(const Fetcher&) = delete;
  Fetcher& operator=(const Fetcher&) = delete;
  ~Fetcher() { loop_.stop(); }

  void use(FunctionRef<void(NamedAssetCollector&)> work) {
    loop_.call([&] { work(viewer_->reception().assets()); });
  }

  Got got() {
    Got copy;
    loop_.call([&] { copy = got_; });
    return copy;
  }

 private:
  EventLoop loop_;
  Got got_;
  std::optional<RoomViewer> viewer_;
};

TEST(NamedAssets, ARemoteSenderAdvisesAViewerBehindAnEdgeByWhatItHoldsAndHasPruned) {
  NatsCluster cluster(1);
  const Server origin({.port = 0, .nats = cluster.url(0)});
  const Server edge({.port = 0, .nats = cluster.url(0)});
  const std::unique_ptr<Uplink> uplink = connect_uplink({{.port = origin.port()}});
  ASSERT_TRUE(uplink->adapts());
  const std::uint32_t sender = uplink->sender();
  const Asset prop = asset_of(200'000, 9);
  const std::array<Asset, 3> meshes = {asset_of(9000, 1), asset_of(70'000, 2), asset_of(40'000, 3)};
  uplink->publish(card_packet(sender)->bytes);
  for (std::string& piece : write_asset_messages(sender, prop, 0, Track::kNamedAsset))
    uplink->publish(std::move(piece));

  Fetcher viewer(edge.port());
  int number = 0;
  const auto stream_until = [&](std::size_t assets) {
    return eventually([&] {
      ++number;
      uplink->publish(write_message(
          {.track = Track::kPose, .sender = sender, .number = number, .timestamp_us = number},
          "pose"));
      for (const Holdings& question : uplink->take_questions()) {
        // The third is only for whoever has given up the first.
        const std::size_t next =
            question.pruned.empty() ? std::min<std::size_t>(question.held.size(), 1) : 2;
        const bool helps = !question.knows(key_of(meshes[next].name));
        uplink->advise(question.digest(),
                       helps ? std::make_shared<const Asset>(meshes[next]) : nullptr);
      }
      return viewer.got().assets.size() == assets && viewer.got().poses > 0;
    });
  };
  ASSERT_TRUE(stream_until(2));
  viewer.use([&](NamedAssetCollector& assets) { assets.prune(sender, meshes[0].name); });
  ASSERT_TRUE(stream_until(3));
  viewer.use([&](NamedAssetCollector& assets) { assets.want(sender, prop.name); });
  ASSERT_TRUE(stream_until(4));
  EXPECT_THAT(viewer.got().assets,
              testing::ElementsAre(meshes[0].name, meshes[1].name, meshes[2].name, prop.name));
  EXPECT_EQ(viewer.got().poses_on_main, 0);
  uplink->finish();
}

TEST(NamedAssets, ASecondConnectionIsInNoRosterAndKeepsASenderAtWork) {
  struct Sender final : Member {
    void want(const TrackSet& /*tracks*/, bool watched) override { is_watched = watched; }
    bool is_watched = false;
  } sender;
  ServerCounts counts;
  Room room(counts);
  Member member;
  room.add_sender(1, sender, {});
  const ViewerLine second(room, member, {.is_companion = true}, 0, {});
  std::optional<ViewerLine> first(std::in_place, room, member, Hello{.is_measured = true}, 0,
                                  Moment());
  room.refresh();
  EXPECT_FALSE(sender.is_watched);
  first->hear(Subscription(), {});
  EXPECT_EQ(room.presence().roster.viewers, 1U);
  first->leave();
  room.refresh();
  EXPECT_TRUE(sender.is_watched);
}

}  // namespace

}  // namespace telemesh
