#include "telemesh/tracking/medial_tree.h"

#include <algorithm>
#include <tuple>

#include "telemesh/core/disjoint_sets.h"

namespace telemesh {

std::vector<std::size_t> TreePaths::to(std::size_t node) const {
  std::vector<std::size_t> path{node};
  while (parents[path.back()] != path.back()) path.push_back(parents[path.back()]);
  std::ranges::reverse(path);
  return path;
}

std::size_t MedialTree::nearest_to(const Eigen::Vector3f& point) const {
  const auto nearest = std::ranges::min_element(
      nodes, {}, [&](const Node& node) { return (node.position - point).squaredNorm(); });
  return static_cast<std::size_t>(nearest - nodes.begin());
}

TreePaths MedialTree::paths_from(std::size_t root) const {
  TreePaths paths{std::vector<std::size_t>(nodes.size()), std::vector<float>(nodes.size(), 0)};
  std::iota(paths.parents.begin(), paths.parents.end(), std::size_t{0});
  std::vector<std::size_t> open{root};
  while (!open.empty()) {
    const std::size_t node = open.back();
    open.pop_back();
    for (const std::size_t next : nodes[node].neighbors) {
      if (next == paths.parents[node]) continue;
      paths.parents[next] = node;
      paths.distances_m[next] =
          paths.distances_m[node] + (nodes[next].position - nodes[node].position).norm();
      open.push_back(next);
    }
  }
  return paths;
}

MedialTree span_curves(const MedialCurves& curves) {
  const std::vector<Eigen::Vector3i>& voxels = curves.volume.voxels;
  MedialTree tree;
  for (std::size_t v = 0; v < voxels.size(); ++v)
    tree.nodes.push_back({curves.volume.position(voxels[v]), curves.radii_m[v], {}});

  // Touching voxels cost less than nothing, the thickest least; gaps cost their length.
  std::vector<std::tuple<float, std::uint32_t, std::uint32_t>> edges;
  for (std::uint32_t a = 0; a < tree.nodes.size(); ++a) {
    for (std::uint32_t b = 0; b < a; ++b) {
      const float length_m = (tree.nodes[a].position - tree.nodes[b].position).norm();
      if (length_m > kWidestGapM) continue;
      const bool touch = (voxels[a] - voxels[b]).cwiseAbs().maxCoeff() == 1;
      edges.emplace_back(touch ? -tree.nodes[a].radius_m - tree.nodes[b].radius_m : length_m, a, b);
    }
  }
  std::ranges::sort(edges);
  DisjointSets joined(tree.nodes.size());
  for (const auto& [cost, a, b] : edges) {
    if (joined.find(a) == joined.find(b)) continue;
    joined.join(a, b);
    tree.nodes[a].neighbors.push_back(b);
    tree.nodes[b].neighbors.push_back(a);
  }
  return tree;
}

}  // namespace telemesh
