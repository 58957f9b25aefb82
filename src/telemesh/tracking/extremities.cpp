#include "telemesh/tracking/extremities.h"

#include <algorithm>
#include <span>

#include "telemesh/tracking/detected_joints.h"

namespace telemesh {
namespace {

constexpr std::size_t kMostEnds = 9;
/// A branch must reach this far out of the part that it grows from.
constexpr float kShortestBranchM = 0.06F;

// Paths from the top of the head, as shares of the body's height.
constexpr float kToToesShare = 1.06F;
constexpr float kToFingersShare = 0.66F;
constexpr float kShortestLegShare = 0.8F;
constexpr float kShortestArmShare = 0.42F;
constexpr float kLowestArmpitShare = 0.55F;

/// The leaves that are more than bumps, the most prominent first.
std::vector<std::size_t> prominent_ends(const MedialTree& tree, const TreePaths& paths) {
  std::vector<std::uint8_t> is_taken(tree.nodes.size(), 0);
  std::vector<std::size_t> ends;
  while (ends.size() < kMostEnds) {
    std::optional<std::size_t> best;
    float best_m = kShortestBranchM;
    for (std::size_t leaf = 0; leaf < tree.nodes.size(); ++leaf) {
      if (tree.nodes[leaf].neighbors.size() != 1 || is_taken[leaf] != 0) continue;
      std::size_t fork = leaf;
      while (is_taken[fork] == 0 && paths.parents[fork] != fork) fork = paths.parents[fork];
      const float reach_m = paths.distances_m[leaf] - paths.distances_m[fork] +
                            tree.nodes[leaf].radius_m - tree.nodes[fork].radius_m;
      if (reach_m > best_m) {
        best_m = reach_m;
        best = leaf;
      }
    }
    if (!best) break;
    for (const std::size_t node : paths.to(*best)) is_taken[node] = 1;
    ends.push_back(*best);
  }
  return ends;
}

/// The mean radius of the nodes that are between two distances from a leaf, towards the root.
float radius_before_m(const MedialTree& tree, const TreePaths& paths, std::size_t leaf,
                      float from_m, float to_m) {
  float sum_m = 0;
  float count = 0;
  for (const std::size_t node : paths.to(leaf)) {
    const float back_m = paths.distances_m[leaf] - paths.distances_m[node];
    if (back_m < from_m || back_m > to_m) continue;
    sum_m += tree.nodes[node].radius_m;
    ++count;
  }
  return sum_m / std::max(count, 1.0F);
}

/// A head is thicker than a hand or a foot, nearer to the torso, and mostly above it.
std::size_t likeliest_head(const MedialTree& tree, const TreePaths& from_torso, std::size_t torso,
                           const std::vector<std::size_t>& ends) {
  const float longest_m = std::ranges::max(from_torso.distances_m);
  return std::ranges::max(ends, {}, [&](std::size_t end) {
    const Eigen::Vector3f offset = tree.nodes[end].position - tree.nodes[torso].position;
    const float share = (offset.norm() + tree.nodes[end].radius_m) / longest_m;
    return 12 * radius_before_m(tree, from_torso, end, 0.06F, 0.18F) +
           0.5F * offset.normalized().y() - 1.5F * std::abs(share - 0.6F);
  });
}

/// How many nodes two paths from one root share.
std::size_t shared_nodes(const std::vector<std::size_t>& a, const std::vector<std::size_t>& b) {
  return static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
}

Midline positions_of(const MedialTree& tree, std::span<const std::size_t> path) {
  Midline line;
  for (const std::size_t node : path) line.push_back(tree.nodes[node].position);
  return line;
}

/// The length in long steps. Neither the wiggles of a thinned curve add to it, nor a detour to a
/// fork that lies deep in the trunk.
float strided_length_m(const MedialTree& tree, std::span<const std::size_t> path) {
  constexpr float kStrideM = 0.15F;
  float length_m = 0;
  for (std::size_t at = 0; at + 1 < path.size();) {
    const MedialTree::Node& here = tree.nodes[path[at]];
    const auto away_m = [&](std::size_t i) {
      return (tree.nodes[path[i]].position - here.position).norm();
    };
    std::size_t next = at + 1;
    while (next + 1 < path.size() && away_m(next) < kStrideM) ++next;
    for (std::size_t i = next; i < path.size(); ++i) {
      if (away_m(i) < here.radius_m + tree.nodes[path[i]].radius_m) next = i;
    }
    length_m += away_m(next);
    at = next;
  }
  return length_m;
}

}  // namespace

std::optional<Extremities> find_extremities(const MedialTree& tree, std::size_t torso) {
  const TreePaths from_torso = tree.paths_from(torso);
  std::vector<std::size_t> ends = prominent_ends(tree, from_torso);
  if (ends.size() < 2) return std::nullopt;
  const std::size_t head = likeliest_head(tree, from_torso, torso, ends);
  std::erase(ends, head);

  const TreePaths from_head = tree.paths_from(head);

  struct Branch {
    std::vector<std::size_t> path;

    float length_m;
  };
  const auto length_m = [&](std::span<const std::size_t> path) {
    return strided_length_m(tree, path);
  };
  std::vector<Branch> branches;
  branches.reserve(ends.size());
  for (const std::size_t end : ends)
    branches.push_back({from_head.to(end), length_m(from_head.to(end))});
  std::ranges::stable_sort(branches, std::greater(), &Branch::length_m);
  const Branch leg = branches.front();
  branches.erase(branches.begin());
  const float height_m = leg.length_m / kToToesShare;
  // Boxes, balls and posts do not taper from a trunk to a shin.
  const float shin_m =
      radius_before_m(tree, from_head, leg.path.back(), 0.1F * height_m, 0.25F * height_m);
  const float trunk_m =
      radius_before_m(tree, from_head, leg.path.back(), 0.55F * height_m, 0.75F * height_m);
  if (!is_human_height(height_m) || shin_m > 0.8F * trunk_m || trunk_m > 0.13F * height_m)
    return std::nullopt;

  // How far below the crown a branch leaves another.
  const auto fork_m = [&](const Branch& a, const Branch& b) {
    return length_m(std::span(a.path).first(shared_nodes(a.path, b.path)));
  };
  const auto limb_from = [&](const Branch& branch, std::size_t shared) {
    return smoothed_midline(positions_of(tree, std::span(branch.path).subspan(shared - 1)));
  };
  // A heel or a thumb leaves its limb near the end, and is no second limb.
  const auto is_apart = [&](const Branch& a, const Branch& b, float share) {
    return std::min(a.length_m, b.length_m) - fork_m(a, b) > share * height_m;
  };

  Extremities result;
  result.height_m = height_m;
  Midline second_leg = limb_from(leg, 1);
  // Thighs that touch part only below the hips.
  const auto to_hips =
      static_cast<std::size_t>(std::ranges::count_if(leg.path, [&](std::size_t node) {
        return from_head.distances_m[node] <= 0.5F * from_head.distances_m[leg.path.back()];
      }));
  const auto other = std::ranges::find_if(branches, [&](const Branch& branch) {
    return branch.length_m > kShortestLegShare * height_m && is_apart(branch, leg, 0.13F);
  });
  if (other != branches.end()) {
    second_leg = limb_from(*other, 1);
    const std::size_t start = std::min(shared_nodes(leg.path, other->path), to_hips);
    result.legs = {limb_from(leg, start), limb_from(*other, start)};
    result.height_m =
        (leg.length_m + std::max(other->length_m, 0.95F * leg.length_m)) / 2 / kToToesShare;
    branches.erase(other);
  } else {
    result.legs = {limb_from(leg, to_hips)};
  }
  // In a flat trunk the legs' paths may part early, so the spine runs between them.
  constexpr int kSpineSteps = 30;
  const Midline first_leg = limb_from(leg, 1);
  for (int step = 0; step <= kSpineSteps; ++step) {
    const float along_m = 0.6F * height_m * static_cast<float>(step) / kSpineSteps;
    result.spine.emplace_back((point_along(first_leg, along_m) + point_along(second_leg, along_m)) /
                              2);
  }

  std::erase_if(branches, [&](const Branch& branch) {
    return branch.length_m < kShortestArmShare * height_m ||
           branch.length_m > kShortestLegShare * height_m ||
           fork_m(branch, leg) > kLowestArmpitShare * height_m || !is_apart(branch, leg, 0.13F);
  });
  std::ranges::stable_sort(branches, {}, [&](const Branch& branch) {
    return std::abs(branch.length_m - kToFingersShare * height_m);
  });
  for (const Branch& branch : branches) {
    if (result.arms.size() == 2 ||
        (!result.arms.empty() && !is_apart(branch, branches.front(), 0.15F)))
      continue;
    result.arms.push_back(limb_from(branch, shared_nodes(branch.path, leg.path)));
  }
  return result;
}

}  // namespace telemesh
