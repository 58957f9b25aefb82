#include "probe.h"
#include "support/nats_cluster.h"
#include "telemesh/network/server.h"
#include "telemesh/network/socket_uplink.h"

namespace telemesh {
namespace {

/// Sends a drag until the owner hears one.
CageEdit drag_until_heard(Probe& editor, Uplink& owner) {
  owner.publish(card_packet(owner.sender())->bytes);
  owner.publish(write_cage_message({std::string(32, 'c')}, {.sender = owner.sender()}));
  std::vector<CageEdit> heard;
  EXPECT_TRUE(eventually([&] {
    editor.say(
        write_control(CageEdit{owner.sender(), 7, CageEdit::Action::kDrag, {3, 4}, {0.5F, 0, -2}}));
    return !(heard = owner.edits().take(std::chrono::milliseconds(50))).empty();
  }));
  return heard.empty() ? CageEdit() : heard[0];
}

TEST(Editing, NeedsTheRightToSend) {
  const Server server({.port = 0, .tokens = {{"main", {"view-secret", "send-secret"}}}});
  const std::unique_ptr<Uplink> owner =
      connect_uplink({{.port = server.port(), .token = "send-secret"}});
  Probe editor({.port = server.port()}, Hello{.token = "send-secret"});
  const CageEdit edit = drag_until_heard(editor, *owner);
  EXPECT_THAT(edit.points, testing::ElementsAre(3, 4));
  EXPECT_EQ(edit.by, Eigen::Vector3f(0.5F, 0, -2));

  Probe viewer({.port = server.port()}, Hello{.token = "view-secret"});
  viewer.say(write_control(CageEdit{owner->sender(), 8, CageEdit::Action::kReset}));
  EXPECT_EQ(viewer.until_closed().verdict(), "token");
  for (const CageEdit& later : owner->edits().take(std::chrono::milliseconds(50)))
    EXPECT_EQ(later.editor, 7U);
}

TEST(Editing, ReachesAnOwnerAtAnotherServer) {
  NatsCluster cluster(1);
  Server origin({.port = 0, .nats = cluster.url(0)});
  const Server edge({.port = 0, .nats = cluster.url(0)});
  const std::unique_ptr<Uplink> owner = origin.make_uplink("main");
  Probe editor({.port = edge.port()}, Hello());
  EXPECT_EQ(drag_until_heard(editor, *owner).editor, 7U);
}

}  // namespace
}  // namespace telemesh
