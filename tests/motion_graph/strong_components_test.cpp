#include "telemesh/motion_graph/strong_components.h"

#include <gmock/gmock.h>

#include <bitset>
#include <random>

namespace telemesh {
namespace {

TEST(StrongComponents, AgreeWithTheTransitiveClosureOfRandomGraphs) {
  constexpr std::uint32_t kNodes = 24;
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    std::uniform_int_distribution<std::uint32_t> any(0, kNodes - 1);
    std::vector<Arc> arcs(seed);
    std::vector<std::bitset<kNodes>> reaches(kNodes);
    for (Arc& arc : arcs) {
      arc = {any(random), any(random)};
      reaches[arc.from].set(arc.to);
    }
    for (std::uint32_t via = 0; via < kNodes; ++via) {
      reaches[via].set(via);
      for (std::bitset<kNodes>& row : reaches) {
        if (row[via]) row |= reaches[via];
      }
    }
    const std::vector<std::uint32_t> component = strong_components(kNodes, arcs);
    for (std::uint32_t a = 0; a < kNodes; ++a) {
      for (std::uint32_t b = 0; b < kNodes; ++b)
        ASSERT_EQ(component[a] == component[b], reaches[a][b] && reaches[b][a]) << seed;
    }
  }
}

TEST(StrongComponents, ARingOfManyNodesIsOne) {
  constexpr std::uint32_t kNodes = 300'000;
  std::vector<Arc> arcs(kNodes);
  for (std::uint32_t node = 0; node < kNodes; ++node) arcs[node] = {node, (node + 1) % kNodes};
  const std::vector<std::uint32_t> component = strong_components(kNodes, arcs);
  EXPECT_EQ(std::count(component.begin(), component.end(), component[0]), kNodes);
}

}  // namespace
}  // namespace telemesh
