#include "telemesh/deformation/hole_closing.h"

#include <algorithm>
#include <map>

#include "telemesh/geometry/topology.h"

namespace telemesh {

namespace {

using Rim = std::vector<std::uint32_t>;

/// Each in the order in which triangles that close it go round, and with no vertex twice.
std::vector<Rim> find_rims(const Mesh& mesh, const VertexTriangles& incidence) {
  std::multimap<std::uint32_t, std::uint32_t> onward;
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    for (int corner = 0; corner < 3; ++corner) {
      if (triangle_across(mesh, incidence, t, corner) == kNoTriangle)
        onward.emplace(mesh.triangles[t][(corner + 1) % 3], mesh.triangles[t][corner]);
    }
  }
  std::vector<Rim> rims;
  while (!onward.empty()) {
    Rim path = {onward.begin()->first};
    for (auto edge = onward.begin(); edge != onward.end() && edge->first == path.back();
         edge = onward.lower_bound(path.back())) {
      const std::uint32_t next = edge->second;
      onward.erase(edge);
      const auto again = std::ranges::find(path, next);
      if (path.end() - again >= 3) rims.emplace_back(again, path.end());
      path.erase(again, path.end());
      path.push_back(next);
    }
  }
  return rims;
}

void span_rim(const Rim& rim, FunctionRef<float(std::uint32_t, std::uint32_t)> cost_of,
              std::vector<Triangle>& triangles) {
  // The work is cubic.
  constexpr std::size_t kLongestRim = 700;
  const std::size_t n = rim.size();
  if (n > kLongestRim) {
    Rim every_other;
    for (std::size_t i = 0; i < n; i += 2) {
      every_other.push_back(rim[i]);
      if (i + 1 < n) triangles.push_back({rim[i], rim[i + 1], rim[(i + 2) % n]});
    }
    span_rim(every_other, cost_of, triangles);
    return;
  }
  // (i, j) and (j, i) are the least cost of the part from i to j, with the edge between those two.
  const auto size = static_cast<Eigen::Index>(n);
  Eigen::MatrixXf least = Eigen::MatrixXf::Zero(size, size);
  const auto halves = [&](Eigen::Index i, Eigen::Index j) {
    return least.col(i).segment(i + 1, j - i - 1) + least.col(j).segment(i + 1, j - i - 1);
  };
  for (Eigen::Index length = 2; length < size; ++length) {
    for (Eigen::Index i = 0, j = length; j < size; ++i, ++j)
      least(i, j) = least(j, i) = halves(i, j).minCoeff() + cost_of(rim[i], rim[j]);
  }
  std::vector<std::pair<Eigen::Index, Eigen::Index>> parts = {{0, size - 1}};
  while (!parts.empty()) {
    const auto [i, j] = parts.back();
    parts.pop_back();
    if (j - i < 2) continue;
    Eigen::Index middle = 0;
    halves(i, j).minCoeff(&middle);
    middle += i + 1;
    triangles.push_back({rim[i], rim[middle], rim[j]});
    parts.insert(parts.end(), {{i, middle}, {middle, j}});
  }
}

}  // namespace

void close_holes(Mesh& mesh, FunctionRef<bool(std::uint32_t, std::uint32_t)> may_join) {
  constexpr float kLastResortM = 100;
  VertexTriangles incidence;
  incidence.assign(mesh);
  const auto cost_of = [&](std::uint32_t a, std::uint32_t b) {
    const bool is_edge = std::ranges::any_of(incidence.around(a), [&](std::uint32_t t) {
      return std::ranges::count(mesh.triangles[t], b) > 0;
    });
    return (mesh.positions[a] - mesh.positions[b]).norm() +
           (is_edge || !may_join(a, b) ? kLastResortM : 0);
  };
  std::vector<Triangle> caps;
  for (const Rim& rim : find_rims(mesh, incidence)) span_rim(rim, cost_of, caps);
  mesh.triangles.insert(mesh.triangles.end(), caps.begin(), caps.end());
}

}  // namespace telemesh
