#include <gmock/gmock.h>

#include <deque>

#include "support/child_process.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/io/camera_recorder.h"
#include "telemesh/network/gathering.h"
#include "telemesh/network/node_files.h"

namespace telemesh {
namespace {

using testing::ElementsAre;

/// A master's and a node's side of one connection, with the test as the link.
class Exchange final : public CrewLine {
 public:
  Exchange(TakeLedger& ledger, const std::filesystem::path& node_folder)
      : files_(node_folder, "cam"), gathering_("cam", ledger, *this) {}

  void say(std::string text) override { said_.push_back(*read_node_message(text)); }
  void offer_packets() override {}

  /// Passes on at most one piece.
  void step() {
    gathering_.tick();
    for (; !said_.empty(); said_.pop_front()) {
      if (const auto* question = std::get_if<FileQuestion>(&said_.front()))
        files_.ask(question->take_id);
      if (const auto* request = std::get_if<PieceRequest>(&said_.front())) files_.request(*request);
      has_receipt |= std::holds_alternative<FileReceipt>(said_.front());
    }
    if (const std::optional<FileOffer> offer = files_.take_offer()) gathering_.on_offer(*offer);
    if (files_.next_size() == 0) return;
    moved_bytes += files_.next_size();
    gathering_.on_piece(*files_.next_piece());
  }

  bool run_until(const std::function<bool()>& is_done) {
    return eventually([&] {
      step();
      return is_done();
    });
  }

  std::size_t moved_bytes = 0;
  bool has_receipt = false;

 private:
  NodeFiles files_;
  Gathering gathering_;
  std::deque<NodeMessage> said_;
};

class GatheringTest : public testing::Test {
 protected:
  void SetUp() override {
    reopen().start("take", {"cam"}, 1);
    ledger->stop(2);
    node_file = folder / "node" / ledger->takes()[0].id / "cam.mkv";
    std::filesystem::create_directories(node_file.parent_path());
    spill(node_file, bytes);
  }

  TakeLedger& reopen() { return ledger.emplace(folder / "shoot", warnings); }
  TakePart part() { return ledger->takes()[0].parts[0]; }

  // A million "a"s are a test vector of FIPS 180.
  const std::string bytes = std::string(1'000'000, 'a');
  const std::string sha256 = "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0";
  ScratchFolder folder;
  std::filesystem::path node_file;
  std::vector<std::string> warnings;
  std::optional<TakeLedger> ledger;
};

TEST_F(GatheringTest, GoesOnFromWhereAKilledMasterLeftIt) {
  {
    Exchange first(*ledger, folder / "node");
    ASSERT_TRUE(first.run_until([&] { return first.moved_bytes >= 500'000; }));
  }
  EXPECT_FALSE(std::filesystem::exists(folder / "shoot/take/cam.mkv"));
  Exchange second(reopen(), folder / "node");
  ASSERT_TRUE(second.run_until([&] { return second.has_receipt; }));
  EXPECT_EQ(second.moved_bytes, bytes.size() - 2 * PieceRequest::kLargest);
  EXPECT_EQ(slurp(folder / "shoot/take/cam.mkv"), bytes);
  EXPECT_EQ(slurp(folder / "shoot/take/SHA256SUMS"), sha256 + "  cam.mkv\n");
  EXPECT_THAT(reopen().takes()[0].cameras_in(TakePart::State::kGathered), ElementsAre("cam"));
}

TEST_F(GatheringTest, ACopyWithAWrongByteIsFetchedAgain) {
  spill(folder / "shoot/take/.cam.mkv.partial", "aab");
  Exchange exchange(*ledger, folder / "node");
  ASSERT_TRUE(exchange.run_until([&] { return !part().trouble.empty(); }));
  EXPECT_THAT(part().trouble, mentions("checksum"));
  EXPECT_FALSE(exchange.has_receipt);
  ASSERT_TRUE(exchange.run_until([&] { return exchange.has_receipt; }));
  EXPECT_EQ(slurp(folder / "shoot/take/cam.mkv"), bytes);
}

TEST_F(GatheringTest, AFileCopiedByHandIsCheckedAndNeverOverwritten) {
  spill(folder / "shoot/take/cam.mkv", "mine");
  {
    Exchange exchange(*ledger, folder / "node");
    ASSERT_TRUE(exchange.run_until([&] { return !part().trouble.empty(); }));
  }
  EXPECT_EQ(slurp(folder / "shoot/take/cam.mkv"), "mine");
  spill(folder / "shoot/take/cam.mkv", bytes);
  Exchange exchange(*ledger, folder / "node");
  ASSERT_TRUE(exchange.run_until([&] { return exchange.has_receipt; }));
  EXPECT_EQ(exchange.moved_bytes, 0);
}

TEST_F(GatheringTest, ANodeWithoutTheFileIsAskedAgainWhenItReturns) {
  {
    Exchange elsewhere(*ledger, folder / "other");
    ASSERT_TRUE(elsewhere.run_until([&] { return part().state == TakePart::State::kMissing; }));
    EXPECT_THAT(part().trouble, mentions("--folder"));
  }
  Exchange exchange(reopen(), folder / "node");
  ASSERT_TRUE(exchange.run_until([&] { return exchange.has_receipt; }));
  EXPECT_EQ(part().sha256, sha256);
}

TEST_F(GatheringTest, AFileCopiedByHandEndsTheWaitForALostNode) {
  spill(folder / "shoot/take/cam.mkv", bytes);
  ledger->notice_copies({"cam"});
  EXPECT_EQ(part().state, TakePart::State::kAwaited);
  ledger->notice_copies({});
  EXPECT_THAT(reopen().takes()[0].cameras_in(TakePart::State::kCopied), ElementsAre("cam"));
}

TEST_F(GatheringTest, AFileWithAGapIsGatheredAndNamedAsALoss) {
  ledger->start("long", {"cam"}, 0);
  ledger->stop(10'000'000);
  Camera camera{
      .name = "cam", .depth = Lens::pinhole(2, 2, 2), .color = {}, .world_from_depth = {}};
  {
    CameraRecorder recorder(folder / "node" / ledger->takes()[1].id / "cam.mkv", {camera});
    for (int i = 0; i < 100; ++i) {
      if (i < 30 || i >= 75)
        recorder.add(pack_frame({i * 100'000LL, DepthImage(2, 2, 1000), {}, {}}));
    }
  }
  Exchange exchange(*ledger, folder / "node");
  ASSERT_TRUE(exchange.run_until([&] {
    return ledger->takes()[1].share_gathered() == 1 && !ledger->takes()[1].parts[0].sha256.empty();
  }));
  // 5.5 s of frames, and the half second that a gap is forgiven.
  EXPECT_THAT(reopen().takes()[0].losses(),
              ElementsAre("cam has frames for only 6.0 of its 10.0 s."));
}

TEST_F(GatheringTest, ATakeNeverReplacesAnotherOrLeavesTheShoot) {
  EXPECT_THAT(refusal_of([&] { ledger->start("TAKE", {"cam"}, 3); }), mentions("exists already"));
  EXPECT_THAT(refusal_of([&] { ledger->check_new_name(std::string(101, 'a')); }),
              mentions("100 bytes"));
  for (const char* name : {"../up", "/tmp/x", "a\\b", "..", ".hidden", "", "two\nlines", "stage"}) {
    EXPECT_NE(refusal_of([&] { ledger->start(name, {"cam"}, 3); }), "accepted") << name;
  }
  ledger->start("Tänzerin 2, =final", {"cam"}, 3);
  EXPECT_THAT(refusal_of([&] { reopen().start("next", {"cam"}, 4); }), mentions("still running"));
}

TEST(TakeLedger, OpensVersionOne) {
  std::vector<std::string> warnings;
  const std::vector<TakeEntry> takes = TakeLedger(golden_file("shoot-v1"), warnings).takes();
  ASSERT_EQ(takes.size(), 1);
  EXPECT_EQ(takes[0].id, "dance-0a1b2c3d");
  EXPECT_EQ(takes[0].length_s(0), 2.5);
  EXPECT_THAT(takes[0].cameras_in(TakePart::State::kGathered), ElementsAre("left"));
  EXPECT_THAT(takes[0].cameras_in(TakePart::State::kAwaited), ElementsAre("right"));
  EXPECT_THAT(takes[0].cameras_in(TakePart::State::kMissing), ElementsAre("back"));
}

TEST(NodeMessages, AMasterCannotNameAFileOutsideTheNodesFolder) {
  for (const char* type : {"orders", "ask", "receipt"}) {
    EXPECT_FALSE(read_node_message(fmt::format(R"({{"type": "{}", "take_id": "../x"}})", type)));
    EXPECT_TRUE(
        read_node_message(fmt::format(R"({{"type": "{}", "take_id": "x", "new": 1}})", type)));
  }
}

TEST(NodeMessages, EveryTruncationOfAFrameIsRefused) {
  const SharedPacket whole = frame_packet({5, "depth", "jpeg", "mask"});
  EXPECT_EQ(read_frame_packet(*whole)->jpeg, "jpeg");
  for (std::size_t size = 0; size < whole->payload().size(); ++size) {
    EXPECT_FALSE(read_frame_packet(*packet_of(whole->header, whole->payload().substr(0, size))));
  }
}

}  // namespace

}  // namespace telemesh
