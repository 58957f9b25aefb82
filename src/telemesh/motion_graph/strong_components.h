#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace telemesh {

/// A one-way link between two nodes.
struct Arc {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
};

/// For each node a number below `node_count`, which two nodes share if each can be reached from the
/// other. It takes linear time, and no recursion (Kosaraju's two searches).
std::vector<std::uint32_t> strong_components(std::uint32_t node_count, std::span<const Arc> arcs);

}  // namespace telemesh
