// A master and four nodes, each a process on a host of its own, with delay and loss between them.

#include "remote_operator.h"
#include "support/analytic_scene.h"
#include "support/ball_take.h"
#include "support/lossy_network.h"
#include "support/test_files.h"
#include "telemesh/io/mesh_reader.h"
#include "telemesh/io/recorded_footage.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

/// Node k is on host k, and plays camera k of a take of a ball at rest.
class LossyShoot : public testing::Test {
 protected:
  using Account = nlohmann::json;
  using Words = std::vector<std::string>;

  static constexpr std::size_t kNodes = 4;
  static constexpr std::size_t kMasterHost = kNodes;
  static constexpr std::size_t kVisitorHost = kNodes + 1;
  /// The node that the tests kill or cut off.
  static constexpr std::size_t kVictim = 2;
  static constexpr int kPort = 8080;
  static constexpr const char* kSendToken = "the-token-for-sending";
  static constexpr const char* kViewToken = "the-token-for-viewing";

  void SetUp() override {
    try {
      network.emplace(kVisitorHost + 1);
    } catch (const NoNamespacesError& error) {
      GTEST_SKIP() << "needs network namespaces and TUN devices, as root has. " << error.what();
    }
    filmed = film(cameras, {ball({0, 0, 0}, kTakeBallRadiusM), nullptr, take_ball_color});
    TakeWriter writer(folder / "ball", {cameras, ""});
    for (int number = 0; number < 3; ++number) {
      for (std::size_t k = 0; k < kNodes; ++k) {
        filmed[k].timestamp_us = default_timestamp_us(number);
        writer.write_frame(k, number, filmed[k]);
      }
    }
    writer.commit();
  }

  void TearDown() override {
    if (!network) return;
    EXPECT_GT(network->lost_packets(), 0U);
    if (!HasFailure()) return;
    if (master) std::cerr << "The master said:\n" << master->errors();
    for (const auto& node : nodes) {
      if (node) std::cerr << "A node said:\n" << node->errors();
    }
  }

  std::unique_ptr<ChildProcess> start(std::size_t host, Words words) {
    words.insert(words.begin(), {"env", "-C", folder.path(),
                                 "XDG_STATE_HOME=" + folder.path().string(), TELEMESH_PROGRAM});
    std::unique_ptr<ChildProcess> process;
    network->on_host(host, [&] { process = std::make_unique<ChildProcess>(words); });
    return process;
  }

  /// It uses TLS, as any server off the loopback does, and keeps its certificate between starts.
  void start_master(Words words = {"record", "-o", "shoot"}) {
    const std::string address = LossyNetwork::address_of(kMasterHost);
    words.insert(words.end(), {"--host", address, "--port", std::to_string(kPort), "--send-token",
                               kSendToken, "--view-token", kViewToken});
    master = start(kMasterHost, std::move(words));
    url = {.is_secure = true, .host = address, .port = kPort, .token = kSendToken};
    url.fingerprint = master->line_after("SHA-256 is ").substr(0, 64);
    network->on_host(kVisitorHost, [&] { desk.emplace(url); });
  }

  void start_node(std::size_t k) {
    nodes[k] = start(k, {"node", url.socket_link(), "--source", "ball", "--camera", cameras[k].name,
                         "--folder", fmt::format("node{}", k)});
  }

  void start_nodes() {
    for (std::size_t k = 0; k < kNodes; ++k) start_node(k);
    wait_for_cameras();
  }

  /// With SIGKILL.
  static void kill_process(std::unique_ptr<ChildProcess>& process) { process.reset(); }

  Account until_all_cameras(std::string_view what,
                            const std::function<bool(const Account&)>& holds) {
    return desk->until(what, [&](const Account& shoot) {
      return shoot["cameras"].size() == kNodes && std::ranges::all_of(shoot["cameras"], holds);
    });
  }

  void wait_for_cameras() {
    until_all_cameras("all cameras in step", [](const Account& camera) {
      return camera["state"] == "connected" && camera["is_synchronized"] == true;
    });
  }

  void wait_for_loss_of_victim() {
    desk->until("a camera lost",
                [](const Account& shoot) { return shoot["cameras"][kVictim]["state"] == "lost"; });
  }

  /// Returns how many the victim has then.
  std::size_t wait_for_frames(std::size_t count) {
    const Account shoot = until_all_cameras("frames being recorded", [&](const Account& camera) {
      return camera["state"] == "connected" && camera["recorded"].is_number() &&
             camera["recorded"] >= count;
    });
    return shoot["cameras"][kVictim]["recorded"];
  }

  void start_take() { desk->order({{"type", "start_take"}, {"name", "dance"}}); }
  void stop_take() { desk->order({{"type", "stop_take"}}); }

  void wait_for_gathering() {
    desk->until("the take gathered", [](const Account& shoot) {
      return shoot["takes"].size() == 1 && shoot["takes"][0]["state"] == "gathered";
    });
  }

  [[nodiscard]] std::filesystem::path file_on_node(std::size_t k) const {
    const std::string id = Account::parse(slurp(folder / "shoot/dance/take.json"))["id"];
    return folder / fmt::format("node{}/{}/{}.mkv", k, id, cameras[k].name);
  }

  [[nodiscard]] std::filesystem::path file_on_master(std::size_t k) const {
    return folder / fmt::format("shoot/dance/{}.mkv", cameras[k].name);
  }

  /// Of the master's unfinished copy of the victim's file.
  [[nodiscard]] std::uintmax_t copied_bytes() const {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(
        folder / fmt::format("shoot/dance/.{}.mkv.partial", cameras[kVictim].name), error);
    return error ? 0 : size;
  }

  static std::vector<std::int64_t> times_in(const std::filesystem::path& recording) {
    return open_recorded_footage(recording).depth_times_us;
  }

  void expect_gathered_as_filmed() {
    for (std::size_t k = 0; k < kNodes; ++k) {
      SCOPED_TRACE(cameras[k].name);
      EXPECT_TRUE(slurp(file_on_master(k)) == slurp(file_on_node(k)));
      const Footage footage = open_recorded_footage(file_on_master(k));
      EXPECT_THAT(footage.warnings, testing::IsEmpty());
      for (std::size_t i = 0; i < footage.depth_times_us.size(); ++i) {
        ASSERT_TRUE(footage.checked_depth(i) == filmed[k].depth) << "frame " << i;
      }
    }
    EXPECT_EQ(copied_bytes(), 0U);
  }

  void expect_take_to_begin_with(const std::vector<std::int64_t>& earlier_us) {
    std::vector<std::int64_t> times_us = times_in(file_on_master(kVictim));
    ASSERT_GT(times_us.size(), earlier_us.size());
    times_us.resize(earlier_us.size());
    EXPECT_EQ(times_us, earlier_us);
  }

  /// Records a take, and lets only the first pieces of the victim's file reach the master.
  void gather_in_part() {
    start_master();
    start_nodes();
    start_take();
    wait_for_frames(60);
    network->set_gate(kVictim, [this] { return copied_bytes() == 0; });
    stop_take();
    ASSERT_TRUE(eventually([&] { return copied_bytes() > 0; }));
  }

  /// Opens the gate. A master that began the file anew would have less than now while the first
  /// piece is on its way.
  void watch_for_a_new_beginning() {
    const std::uintmax_t kept = copied_bytes();
    ASSERT_GT(kept, 0U);
    ASSERT_LT(kept, std::filesystem::file_size(file_on_node(kVictim)));
    network->set_gate(kVictim, [this, kept] {
      if (copied_bytes() < kept && !std::filesystem::exists(file_on_master(kVictim))) {
        has_begun_anew = true;
      }
      return true;
    });
  }

  int run_as_visitor(Words words) {
    const auto process = start(kVisitorHost, std::move(words));
    const int status = process->wait();
    EXPECT_EQ(status, 0) << process->errors();
    last_output = process->output();
    return status;
  }

  /// Receives from the live room until its meshes are made from `count` cameras, and expects the
  /// ball in them.
  void expect_ball_from_cameras(std::size_t count) {
    RoomUrl watching = url;
    watching.token = kViewToken;
    ASSERT_TRUE(eventually([&] {
      std::filesystem::remove(folder / "got.tmv");
      return run_as_visitor(
                 {"receive", watching.socket_link(), "--frames", "0:10", "-o", "got.tmv"}) != 0 ||
             run_as_visitor({"info", "got.tmv", "--json"}) != 0 ||
             Account::parse(last_output)["performers"][0]["color_cameras"] == count;
    })) << last_output;
    ASSERT_FALSE(HasFailure());
    std::filesystem::remove(folder / "got.ply");
    ASSERT_EQ(run_as_visitor({"convert", "got.tmv", "--frames", "9", "-o", "got.ply"}), 0);
    const Mesh mesh = read_mesh(folder / "got.ply");
    ASSERT_FALSE(mesh.positions.empty());
    const auto is_on_ball = [](const Eigen::Vector3f& point) {
      return std::abs(point.norm() - kTakeBallRadiusM) < 0.01F;
    };
    EXPECT_GT(std::ranges::count_if(mesh.positions, is_on_ball),
              std::ssize(mesh.positions) * 3 / 4);
  }

  ScratchFolder folder;
  const std::vector<Camera> cameras = camera_ring(kNodes);
  std::vector<CameraFrame> filmed;
  std::atomic<bool> has_begun_anew = false;
  std::optional<LossyNetwork> network;
  RoomUrl url;
  std::unique_ptr<ChildProcess> master;
  std::array<std::unique_ptr<ChildProcess>, kNodes> nodes;
  std::optional<RemoteOperator> desk;
  std::string last_output;
};

TEST_F(LossyShoot, ThePictureGoesOnFromThreeCamerasAndAKilledNodeRejoins) {
  start_master({"serve", "--nodes", "shoot", "-r", "5"});
  start_nodes();
  ASSERT_NO_FATAL_FAILURE(expect_ball_from_cameras(4));
  kill_process(nodes[kVictim]);
  wait_for_loss_of_victim();
  ASSERT_NO_FATAL_FAILURE(expect_ball_from_cameras(3));
  start_node(kVictim);
  wait_for_cameras();
  expect_ball_from_cameras(4);
}

TEST_F(LossyShoot, ANodeKilledInATakeKeepsItsFramesAndRecordsOn) {
  start_master();
  start_nodes();
  start_take();
  const std::size_t reported = wait_for_frames(10);
  kill_process(nodes[kVictim]);
  const std::vector<std::int64_t> kept_us = times_in(file_on_node(kVictim));
  EXPECT_GE(kept_us.size(), reported);
  wait_for_loss_of_victim();

  start_node(kVictim);
  wait_for_frames(kept_us.size() + 10);
  stop_take();
  wait_for_gathering();
  expect_gathered_as_filmed();
  expect_take_to_begin_with(kept_us);
}

TEST_F(LossyShoot, NodesRecordOnWithoutAKilledMasterAndTheNextOneFinishesTheTake) {
  start_master();
  start_nodes();
  start_take();
  wait_for_frames(5);
  kill_process(master);
  std::vector<std::int64_t> kept_us = times_in(file_on_node(kVictim));
  const std::size_t later = kept_us.size() + 10;
  ASSERT_TRUE(
      eventually([&] { return (kept_us = times_in(file_on_node(kVictim))).size() >= later; }));

  start_master();
  wait_for_frames(kept_us.size() + 5);
  stop_take();
  wait_for_gathering();
  expect_gathered_as_filmed();
  expect_take_to_begin_with(kept_us);
}

TEST_F(LossyShoot, GatheringGoesOnFromWhereAKilledMasterLeftIt) {
  ASSERT_NO_FATAL_FAILURE(gather_in_part());
  kill_process(master);
  ASSERT_NO_FATAL_FAILURE(watch_for_a_new_beginning());
  start_master({"record", "-o", "shoot", "--gather"});
  ASSERT_EQ(master->wait(), 0);
  EXPECT_FALSE(has_begun_anew);
  expect_gathered_as_filmed();
}

TEST_F(LossyShoot, GatheringGoesOnFromWhereAKilledNodeLeftIt) {
  ASSERT_NO_FATAL_FAILURE(gather_in_part());
  kill_process(nodes[kVictim]);
  ASSERT_NO_FATAL_FAILURE(watch_for_a_new_beginning());
  start_node(kVictim);
  wait_for_gathering();
  EXPECT_FALSE(has_begun_anew);
  expect_gathered_as_filmed();
}

}  // namespace
}  // namespace telemesh
