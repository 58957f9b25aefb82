#include "telemesh/deformation/progressive_model.h"

#include <algorithm>

namespace telemesh {
namespace {

constexpr std::size_t kRememberedLooks = 6;
constexpr std::size_t kMostSupports = 8;
constexpr std::size_t kMostPointLinks = 10;

/// Moving least squares: the weights that give back any linear function, but none negative. Entropy
/// decoding leans on them, so each step is one correctly rounded operation on doubles, in a fixed
/// order.
std::array<std::int32_t, kMostSupports> support_weights(std::span<const Eigen::Vector3d> offsets) {
  using Triple = std::array<double, 3>;
  const auto dot = [](const auto& a, const auto& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  };
  std::array<double, kMostSupports> weights{};
  double sum = 0;
  for (std::size_t i = 0; i < offsets.size(); ++i)
    sum += weights[i] = 1 / (dot(offsets[i], offsets[i]) + 1);
  Triple mean{};
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    weights[i] /= sum;
    for (int a = 0; a < 3; ++a) mean[a] += weights[i] * offsets[i][a];
  }
  std::array<Triple, kMostSupports> centred{};
  std::array<Triple, 3> spread{};
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    for (int a = 0; a < 3; ++a) centred[i][a] = offsets[i][a] - mean[a];
    for (int a = 0; a < 9; ++a)
      spread[a / 3][a % 3] += weights[i] * (centred[i][a / 3] * centred[i][a % 3]);
  }
  const double slack = (spread[0][0] + spread[1][1] + spread[2][2]) / 20 + 1;
  for (int a = 0; a < 3; ++a) spread[a][a] += slack;
  std::array<Triple, 3> cofactors{};
  for (int a = 0; a < 9; ++a) {
    const Triple& one = spread[(a / 3 + 1) % 3];
    const Triple& two = spread[(a / 3 + 2) % 3];
    cofactors[a / 3][a % 3] =
        one[(a + 1) % 3] * two[(a + 2) % 3] - one[(a + 2) % 3] * two[(a + 1) % 3];
  }
  Triple slope{};
  for (int a = 0; a < 3; ++a) slope[a] = dot(cofactors[a], mean) / dot(cofactors[0], spread[0]);
  sum = 0;
  for (std::size_t i = 0; i < offsets.size(); ++i)
    sum += weights[i] *= std::max(1 - dot(slope, centred[i]), 0.0);

  std::array<std::int32_t, kMostSupports> whole = {ProgressiveModel::kWholeWeight};
  // Rounding can leave none, where they coincide very far away.
  if (!(sum > 0)) return whole;
  for (std::size_t i = 1; i < offsets.size(); ++i) {
    whole[i] = static_cast<std::int32_t>(ProgressiveModel::kWholeWeight * (weights[i] / sum));
    whole[0] -= whole[i];
  }
  return whole;
}

}  // namespace

std::uint32_t ProgressiveModel::wedge_for(std::uint32_t vertex, const CornerLook& look) {
  std::uint32_t wedge = newest_wedges_[vertex];
  for (std::size_t tried = 0; wedge != kNoWedge && tried < kRememberedLooks;
       ++tried, wedge = wedges_[wedge].older) {
    if (wedges_[wedge].look == look) return wedge;
  }
  wedges_.push_back({vertex, newest_wedges_[vertex], look});
  return newest_wedges_[vertex] = static_cast<std::uint32_t>(wedges_.size() - 1);
}

std::vector<CornerLook> ProgressiveModel::looks_at(std::uint32_t vertex) const {
  std::vector<CornerLook> looks;
  for (std::uint32_t wedge = newest_wedges_[vertex];
       wedge != kNoWedge && looks.size() < kRememberedLooks; wedge = wedges_[wedge].older)
    looks.push_back(wedges_[wedge].look);
  return looks;
}

std::vector<std::uint32_t> ProgressiveModel::ring_of(std::uint32_t vertex) const {
  std::vector<std::uint32_t> ring;
  ring.reserve(2 * corners_at_[vertex].size() + 1);
  for (const std::uint32_t corner : corners_at_[vertex]) {
    for (const std::uint32_t turn : {1, 2})
      ring.push_back(vertex_of(corner - corner % 3 + (corner + turn) % 3));
  }
  std::ranges::sort(ring);
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  return ring;
}

void ProgressiveModel::set_corner(std::uint32_t corner, std::uint32_t vertex,
                                  const CornerLook& look) {
  corners_[corner] = wedge_for(vertex, look);
  changes_.push_back({corner, corners_[corner]});
  corners_at_[vertex].push_back(corner);
}

void ProgressiveModel::keep_nearest(std::uint32_t vertex, std::size_t count,
                                    std::vector<std::uint32_t>& others) const {
  // In whole numbers, so that every machine picks the same.
  std::vector<std::pair<std::int64_t, std::uint32_t>> ranked;
  ranked.reserve(others.size());
  for (const std::uint32_t other : others)
    ranked.emplace_back((points_[other] - points_[vertex]).cast<std::int64_t>().squaredNorm(),
                        other);
  std::ranges::sort(ranked);
  ranked.erase(std::unique(ranked.begin(), ranked.end()), ranked.end());
  others.resize(std::min(count, ranked.size()));
  for (std::size_t i = 0; i < others.size(); ++i) others[i] = ranked[i].second;
}

std::vector<std::uint32_t> ProgressiveModel::link_point(std::uint32_t vertex,
                                                        std::uint32_t parent) {
  std::vector<std::uint32_t> near = {parent};
  for (const std::uint32_t link : links_[parent]) {
    near.push_back(link);
    near.insert(near.end(), links_[link].begin(), links_[link].end());
  }
  keep_nearest(vertex, kMostPointLinks, near);
  for (const std::uint32_t other : near) {
    links_[other].push_back(vertex);
    keep_nearest(other, kMostPointLinks, links_[other]);
  }
  return links_[vertex] = near;
}

void ProgressiveModel::add_supports(std::uint32_t vertex, std::uint32_t parent) {
  std::vector<std::uint32_t> near = layout_.is_cloud ? link_point(vertex, parent) : ring_of(vertex);
  // A new piece starts out on the surface around its parent.
  if (near.empty()) near = ring_of(parent);
  near.push_back(parent);
  keep_nearest(vertex, kMostSupports, near);

  std::array<Eigen::Vector3d, kMostSupports> offsets;
  for (std::size_t i = 0; i < near.size(); ++i)
    offsets[i] = (points_[near[i]] - points_[vertex]).cast<double>();
  const std::array<std::int32_t, kMostSupports> weights =
      support_weights(std::span(offsets).first(near.size()));
  for (std::size_t i = 0; i < near.size(); ++i) {
    if (weights[i] > 0) supports_.push_back({near[i], weights[i]});
  }
}

void ProgressiveModel::add(const VertexSplit& split) {
  const auto vertex = static_cast<std::uint32_t>(size());
  points_.push_back(split.point);
  positions_.emplace_back(layout_.origin + layout_.step * split.point.cast<float>());
  newest_wedges_.push_back(kNoWedge);
  corners_at_.emplace_back();
  if (layout_.is_cloud) {
    links_.emplace_back();
    wedge_for(vertex, split.look);
  }
  for (const auto& [corner, look] : split.moved) set_corner(corner, vertex, look);
  std::erase_if(corners_at_[split.parent],
                [&](std::uint32_t corner) { return vertex_of(corner) == vertex; });
  for (const VertexSplit::NewTriangle& triangle : split.triangles) {
    const auto first = static_cast<std::uint32_t>(corners_.size());
    corners_.resize(first + 3);
    materials_.push_back(triangle.material);
    set_corner(first, vertex, triangle.looks[0]);
    set_corner(first + (triangle.is_parent_second ? 1 : 2), split.parent, triangle.looks[1]);
    set_corner(first + (triangle.is_parent_second ? 2 : 1), triangle.third, triangle.looks[2]);
  }
  if (vertex > 0) add_supports(vertex, split.parent);
  const auto end_of = [](const auto& list) { return static_cast<std::uint32_t>(list.size()); };
  ends_.push_back({end_of(wedges_), end_of(materials_), end_of(changes_), end_of(supports_)});
}

Model ProgressiveModel::model_of(std::size_t count) const {
  const Ends& ends = ends_[count];
  Model model;
  model.positions.assign(positions_.begin(),
                         positions_.begin() + static_cast<std::ptrdiff_t>(count));
  std::vector<Triangle> wedges(ends.triangles);
  model.triangles.resize(ends.triangles);
  for (const auto& [corner, wedge] : std::span(changes_).first(ends.changes)) {
    wedges[corner / 3][corner % 3] = wedge;
    model.triangles[corner / 3][corner % 3] = wedges_[wedge].vertex;
  }
  model.triangle_materials.assign(materials_.begin(), materials_.begin() + ends.triangles);
  if (!layout_.is_cloud && wedges.empty()) return model;
  for (const Wedge& wedge : std::span(wedges_).first(ends.wedges)) {
    const auto look =
        Eigen::Map<const Eigen::Vector<std::int32_t, 6>>(wedge.look.data()).cast<float>();
    if (layout_.has_uvs)
      model.uvs.values.emplace_back(look.head<2>() / ProgressiveLayout::kUvSteps);
    if (layout_.has_colors)
      model.colors.values.emplace_back((look.tail<4>() / 255).cwiseMax(0).cwiseMin(1));
  }
  if (layout_.has_uvs) model.uvs.corners = wedges;
  if (layout_.has_colors) model.colors.corners = wedges;
  return model;
}

}  // namespace telemesh
