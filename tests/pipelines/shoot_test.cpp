#include <gmock/gmock.h>

#include <numbers>

#include "network/probe.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/capture/played_device.h"
#include "telemesh/io/files.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/network/capture_node.h"
#include "telemesh/network/server.h"
#include "telemesh/pipelines/record_shoot.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

/// A master on the loopback, and nodes in this process that play a person.
class ShootTest : public testing::Test {
 protected:
  /// Ends a node when its thread is asked to stop.
  struct UntilStopped final : Progress {
    std::stop_token stop;
    void advance(std::string_view /*task*/, std::size_t /*done*/, std::size_t /*total*/) override {
      if (stop.stop_requested()) throw std::logic_error("stopped");
    }
  };

  void SetUp() override {
    ServeSettings settings;
    settings.server.port = 0;
    settings.tokens = {"look", "work"};
    server.emplace(set_up_master(settings, shoot, quiet).options);
  }

  [[nodiscard]] RoomUrl url(std::string token) const {
    return {.port = server->port(), .token = std::move(token)};
  }

  /// `change` may alter what each node says of its camera. Returns the true cameras.
  std::vector<Camera> start_nodes(const std::function<void(Camera&)>& change, int frame_count = 2) {
    const VirtualStudio studio({.frame_count = frame_count,
                                .frames_per_second = 5,
                                .with_color = false,
                                .with_masks = false},
                               default_executor());
    const auto groups = std::make_shared<std::vector<FrameGroup>>(frame_count);
    for (const int number : studio.frame_numbers()) studio.read(number, (*groups)[number]);
    backgrounds = studio.backgrounds();
    for (std::size_t k = 0; k < backgrounds.size(); ++k) {
      Footage footage;
      footage.camera = studio.cameras()[k];
      change(footage.camera);
      footage.background = backgrounds[k];
      for (const FrameGroup& group : *groups) footage.depth_times_us.push_back(group.timestamp_us);
      footage.read_depth = [groups, k](std::size_t i) { return (*groups)[i].views[k].depth; };
      nodes.emplace_back([this, footage](const std::stop_token& stop) {
        UntilStopped progress;
        progress.stop = stop;
        NodeReport report;
        EXPECT_THROW(
            run_node([&](const auto& now_us) { return play_footage({&footage, 1}, 0, now_us); },
                     {url("work")}, {.folder = folder / "nodes"}, progress, report),
            std::logic_error);
      });
    }
    wait_for_cameras(shoot, nodes.size(), {}, quiet);
    return {studio.cameras().begin(), studio.cameras().end()};
  }

  ShootTask::Ending finish_task() {
    EXPECT_TRUE(
        eventually([&] { return shoot.task().ending().has_value(); }, std::chrono::seconds(200)));
    return shoot.task().ending().value_or(ShootTask::Ending());
  }

  ScratchFolder folder;
  Progress quiet;
  Shoot shoot{folder / "shoot", false, default_executor(), quiet};
  std::optional<Server> server;
  std::vector<std::jthread> nodes;
  std::vector<DepthImage> backgrounds;
};

TEST_F(ShootTest, WarnsOfABumpedCameraAndRepairsIt) {
  const std::vector<Camera> truth = start_nodes(
      [](Camera& camera) {
        if (camera.name == "cam2")
          camera.world_from_depth->rotate(Eigen::AngleAxisd(0.04, Eigen::Vector3d::UnitY()));
      },
      20);
  shoot.capture_stage();
  ASSERT_TRUE(finish_task().is_good);
  EXPECT_EQ(*decode_depth(read_file(folder / "shoot/stage/cam1.png")), backgrounds[1]);
  ASSERT_TRUE(eventually([&] { return !shoot.warnings().empty(); }));
  EXPECT_THAT(shoot.warnings(), testing::ElementsAre(testing::StartsWith("cam2 ")));

  shoot.calibrate({});
  EXPECT_THAT(refusal_of([&] { shoot.start_take("early"); }), mentions("calibrate"));
  const ShootTask::Ending ending = finish_task();
  ASSERT_TRUE(ending.is_good) << ending.text;
  const Eigen::Isometry3d error = truth[2].depth_from_world() *
                                  *read_rig(folder / "shoot/rig.json").cameras[2].world_from_depth;
  EXPECT_LT(Eigen::AngleAxisd(error.linear()).angle() * 180 / std::numbers::pi, 0.5) << ending.text;
  EXPECT_TRUE(eventually([&] { return shoot.warnings().empty(); }));
}

TEST_F(ShootTest, ARigForAnotherResolutionIsNamedAndNotUsed) {
  std::vector<Camera> rig = start_nodes([](Camera& camera) { camera.world_from_depth.reset(); });
  EXPECT_TRUE(shoot.cameras().calibrated().cameras.empty());
  rig[3].depth = rig[3].depth.scaled(2);
  spill(folder / "shoot/rig.json", format_rig({rig, ""}));
  const ShootCameras all = shoot.cameras();
  EXPECT_EQ(all.calibrated().cameras.size(), 3);
  EXPECT_THAT(all.warnings, testing::ElementsAre(mentions("cam3", "512x424", "1024x848")));
}

TEST_F(ShootTest, NodesAndOperatorsNeedTheTokenForSending) {
  for (const RoomRole role : {RoomRole::kNode, RoomRole::kOperator}) {
    EXPECT_EQ(Probe(url(""), {.role = role}).heard().verdict(), "token");
    EXPECT_EQ(Probe(url(""), {.role = role, .token = "look"}).heard().verdict(), "token");
    EXPECT_EQ(Probe(url(""), {.role = role, .token = "work"}).heard().verdict(), "welcome");
  }
}

TEST_F(ShootTest, ANodeCannotNameAFileOutsideTheTakeOrTakeAnothersName) {
  const auto card_of = [](const std::string& name) {
    Camera camera;
    camera.name = name;
    camera.depth = Lens::pinhole(4, 4, 4);
    return write_node_message(NodeCard{format_rig({{camera}, ""}), "test"});
  };
  for (const char* name : {"../x", "..", "/etc/x", "..\\x", ".hidden", "a\nb"}) {
    Probe node(url(""), {.role = RoomRole::kNode, .token = "work"});
    node.say(card_of(name));
    EXPECT_EQ(node.until_closed().verdict(), "protocol") << name;
  }
  EXPECT_TRUE(shoot.desk().nodes().empty());
  start_nodes([](Camera&) {});
  Probe twin(url(""), {.role = RoomRole::kNode, .token = "work"});
  twin.say(card_of("CAM1"));
  EXPECT_EQ(twin.until_closed().verdict(), "busy");
}

TEST_F(ShootTest, ANodeIsHeldToTheRoomsLimits) {
  Probe node(url(""), {.role = RoomRole::kNode, .token = "work"});
  for (int i = 0; i < 400; ++i) node.say(write_control(Ping{}));
  EXPECT_EQ(node.until_closed().verdict(), "limit");
}

TEST_F(ShootTest, ASecondMasterCannotUseTheFolder) {
  EXPECT_THAT(
      refusal_of([&] { const Shoot other(folder / "shoot", false, default_executor(), quiet); }),
      mentions("in use"));
}

TEST(StagePlan, OneCamerasShareIsTheWedgeThatItsLensGives) {
  // The view is half as wide as it is deep, so 1.2 m of a body fit from 2.4 m on.
  Camera camera;
  camera.depth = Lens::pinhole(200, 200, 400);
  camera.world_from_depth = world_from_camera_looking_at({0, 1, 0}, {0, 1, 1});
  const StagePlan plan({&camera, 1});
  const double far_m = std::min(4.5F, plan.corner_m().y() + plan.side_m());
  EXPECT_NEAR(plan.shared_area_m2(), 0.25 * (far_m * far_m - 2.4 * 2.4), 0.05);
}

}  // namespace

}  // namespace telemesh
