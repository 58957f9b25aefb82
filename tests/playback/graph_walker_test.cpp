#include "telemesh/playback/graph_walker.h"

#include <gtest/gtest.h>

#include <set>

namespace telemesh {
namespace {

/// Three clips in a line, each with a loop of its own. Each stretch has four frames.
MotionGraph three_loops() {
  MotionGraph graph{.clips = {"stand", "walk", "run"}};
  for (const auto& [from, to] : std::vector<std::pair<std::uint8_t, std::uint8_t>>{
           {0, 0}, {0, 1}, {1, 0}, {1, 1}, {1, 2}, {2, 1}, {2, 2}}) {
    const auto first = static_cast<std::uint32_t>(graph.frame_count());
    graph.stretches.push_back({from, to, first, 4, from, to, true, 0.01F, {0.5F, {0, 0, 1}}});
  }
  return graph;
}

TEST(GraphWalker, RoamsEverywhereAndCarriesItsPlaceOverEachCut) {
  GraphWalker walker(three_loops(), 1);
  std::set<std::size_t> frames;
  Eigen::Isometry3f expected = Eigen::Isometry3f::Identity();
  std::uint32_t node = 0;
  for (int count = 0; count < 100; ++count) {
    WalkedFrame walked;
    for (int k = 0; k < 4; ++k) frames.insert((walked = walker.next_frame()).frame);
    const Stretch& stretch = walker.graph().stretches[walked.stretch];
    ASSERT_EQ(std::exchange(node, stretch.to_node), stretch.from_node);
    ASSERT_TRUE(walked.world_from_frame.isometry().isApprox(expected, 1e-3F));
    expected = expected * Eigen::Translation3f(0, 0, 1) *
               Eigen::AngleAxisf(0.5F, Eigen::Vector3f::UnitY());
  }
  EXPECT_EQ(frames.size(), 28);
}

TEST(GraphWalker, TakesTheShortestWayToAClipAndStaysThere) {
  GraphWalker walker(three_loops(), 1);
  walker.next_frame();
  walker.steer(2);
  std::vector<std::size_t> stretches;
  for (int k = 1; k < 24; ++k) {
    const WalkedFrame walked = walker.next_frame();
    if (k % 4 == 1) stretches.push_back(walked.stretch);
  }
  EXPECT_EQ(stretches, (std::vector<std::size_t>{0, 1, 4, 6, 6, 6}));
}

TEST(GraphCodec, KeepsAGraphAndRefusesAnyPartOfItOrADeadEnd) {
  MotionGraph graph = three_loops();
  const std::string bytes = write_graph(graph);
  EXPECT_EQ(*read_graph(bytes), graph);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_FALSE(read_graph(bytes.substr(0, size))) << size;
  graph.stretches.back().to_node = 3;
  EXPECT_FALSE(read_graph(write_graph(graph)));
}

}  // namespace
}  // namespace telemesh
