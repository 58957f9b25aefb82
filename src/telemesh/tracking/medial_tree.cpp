#include "telemesh/tracking/medial_tree.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "telemesh/core/disjoint_sets.h"

namespace telemesh {
namespace {

/// The empty nodes that touch the volume, one a row.
Eigen::ArrayX3f shell_around(const BinaryVolume& volume) {
  std::vector<std::uint8_t> is_taken = volume.flags();
  std::vector<Eigen::Vector3f> points;
  for (const Eigen::Vector3i& voxel : volume.voxels) {
    for (int face = 0; face < 6; ++face) {
      Eigen::Vector3i next = voxel;
      next[face / 2] += face % 2 == 0 ? 1 : -1;
      if (std::exchange(is_taken[volume.index(next)], 1) == 0)
        points.push_back(volume.position(next));
    }
  }
  return Eigen::Map<const Eigen::Array3Xf>(points.front().data(), 3, std::ssize(points))
      .transpose();
}

}  // namespace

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

MedialTree span_curves(const BinaryVolume& curves, const BinaryVolume& volume) {
  const Eigen::ArrayX3f shell = shell_around(volume);
  MedialTree tree;
  for (const Eigen::Vector3i& voxel : curves.voxels) {
    const Eigen::Vector3f at = curves.position(voxel);
    const float nearest_m2 = ((shell.col(0) - at.x()).square() + (shell.col(1) - at.y()).square() +
                              (shell.col(2) - at.z()).square())
                                 .minCoeff();
    tree.nodes.push_back({at, std::sqrt(nearest_m2), {}});
  }

  // Touching voxels cost less than nothing, the thickest least; gaps cost their length.
  std::vector<std::tuple<float, std::uint32_t, std::uint32_t>> edges;
  for (std::uint32_t a = 0; a < tree.nodes.size(); ++a) {
    for (std::uint32_t b = 0; b < a; ++b) {
      const float length_m = (tree.nodes[a].position - tree.nodes[b].position).norm();
      if (length_m > kWidestGapM) continue;
      const bool touch = (curves.voxels[a] - curves.voxels[b]).cwiseAbs().maxCoeff() == 1;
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
