#include "telemesh/motion_graph/strong_components.h"

#include <ranges>

namespace telemesh {

namespace {

/// Depth-first searches that visit no node twice, however many there are.
class DepthFirst {
 public:
  explicit DepthFirst(std::uint32_t node_count) : untried_(node_count), is_seen_(node_count) {}

  void link(std::uint32_t from, std::uint32_t to) { untried_[from].push_back(to); }

  /// Calls `leave` with each new node that `start` leads to, once all beyond that node is seen.
  template <typename Leave>
  void search(std::uint32_t start, Leave leave) {
    std::vector<std::uint32_t> path;
    const auto enter = [&](std::uint32_t node) {
      if (!is_seen_[node]) path.push_back(node);
      is_seen_[node] = true;
    };
    for (enter(start); !path.empty();) {
      std::vector<std::uint32_t>& untried = untried_[path.back()];
      if (untried.empty()) {
        leave(path.back());
        path.pop_back();
      } else {
        enter(untried.back());
        untried.pop_back();
      }
    }
  }

 private:
  std::vector<std::vector<std::uint32_t>> untried_;
  std::vector<bool> is_seen_;
};

}  // namespace

std::vector<std::uint32_t> strong_components(std::uint32_t node_count, std::span<const Arc> arcs) {
  DepthFirst onward(node_count);
  DepthFirst back(node_count);
  for (const Arc& arc : arcs) {
    onward.link(arc.from, arc.to);
    back.link(arc.to, arc.from);
  }
  std::vector<std::uint32_t> left;
  for (std::uint32_t start = 0; start < node_count; ++start)
    onward.search(start, [&](std::uint32_t node) { left.push_back(node); });
  std::vector<std::uint32_t> component(node_count);
  for (const std::uint32_t start : left | std::views::reverse)
    back.search(start, [&](std::uint32_t node) { component[node] = start; });
  return component;
}

}  // namespace telemesh
