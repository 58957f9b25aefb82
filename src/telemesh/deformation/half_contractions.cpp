#include "telemesh/deformation/half_contractions.h"

#include <algorithm>
#include <numeric>
#include <queue>

#include "telemesh/deformation/tangent_triangles.h"
#include "telemesh/geometry/point_index.h"

namespace telemesh {
namespace {

/// How much a vertex's own distance counts beside that of its planes. Without it a flat side would
/// keep no vertex, and could not bend.
constexpr double kEvenness = 0.1;
constexpr double kCostOfHarm = 40;

CornerLook quantized_look(const Model& model, std::uint32_t uv, std::uint32_t color) {
  const auto whole = [](float value) {
    return static_cast<std::int32_t>(std::lround(std::clamp(value, -1e8F, 1e8F)));
  };
  CornerLook look = {};
  for (int i = 0; i < 2 && !model.uvs.empty(); ++i)
    look[i] = whole(ProgressiveLayout::kUvSteps * model.uvs.values[uv][i]);
  for (int i = 0; i < 4 && !model.colors.empty(); ++i)
    look[2 + i] = whole(255 * model.colors.values[color][i]);
  return look;
}

class Contraction {
 public:
  Contraction(const Model& model, ShapeSamples shapes, Executor& executor)
      : model_(&model),
        shapes_(shapes),
        index_(model.positions),
        triangles_(model.triangles),
        vertices_(model.positions.size()),
        heirs_(model.positions.size()) {
    const Eigen::AlignedBox3d box = bounding_box(model.positions).cast<double>();
    for (std::uint32_t v = 0; v < vertices_.size(); ++v) {
      heirs_[v] = v;
      vertices_[v].place = ((model.positions[v].cast<double>() - box.center()) /
                            std::max(box.sizes().maxCoeff(), 1e-30))
                               .homogeneous();
    }
    triangles_.empty() ? link_points(executor) : link_triangles();
  }

  /// With the model's own numbers.
  struct Collapse {
    std::uint32_t vertex;
    VertexSplit split;
    /// Each with the corner that the vertex had.
    std::vector<std::pair<VertexSplit::NewTriangle, std::uint32_t>> gone;
  };

  std::vector<Collapse> run() {
    std::priority_queue<std::pair<double, std::uint32_t>> queue;
    const bool is_alone = std::ranges::count_if(vertices_, &Vertex::is_used) == 1;
    for (std::uint32_t v = 0; v < vertices_.size(); ++v) {
      if (vertices_[v].is_used) queue.emplace(is_alone ? 0 : -best_target(v).first, v);
    }
    std::vector<Collapse> collapses;
    // Costs mostly rise, so each is worked out again only when its turn comes.
    while (queue.size() > 1) {
      const auto [queued, v] = queue.top();
      queue.pop();
      const auto [cost, target] = best_target(v);
      if (cost > -queued && cost > -queue.top().first) {
        queue.emplace(-cost, v);
      } else {
        collapses.push_back(collapse(v, target));
      }
    }
    const std::uint32_t last = queue.top().second;
    collapses.push_back({last, {.parent = last}, {}});
    return collapses;
  }

  std::vector<VertexTie> ties;

 private:
  struct Vertex {
    Eigen::Vector4d place;
    Eigen::Matrix4d quadric = Eigen::Matrix4d::Zero();
    std::vector<std::uint32_t> corners;
    /// Vertices that are near without a triangle, or their heirs.
    std::vector<std::uint32_t> links;
    /// The nearest vertex of another piece, once its own has shrunk to it.
    std::optional<std::uint32_t> tie;
    bool is_used = false;
  };

  [[nodiscard]] Eigen::Vector3d place(std::uint32_t v) const {
    return vertices_[v].place.head<3>();
  }
  [[nodiscard]] std::uint32_t vertex_after(std::uint32_t corner, std::uint32_t turn) const {
    return triangles_[corner / 3][(corner + turn) % 3];
  }

  std::uint32_t heir_of(std::uint32_t v) {
    while (heirs_[v] != v) v = heirs_[v] = heirs_[heirs_[v]];
    return v;
  }

  void add_plane(std::uint32_t v, const Eigen::Vector3d& normal, double weight) {
    Eigen::Vector4d plane;
    plane << normal, -normal.dot(place(v));
    vertices_[v].quadric += weight * plane * plane.transpose();
  }

  void add_quadrics(std::span<const Triangle> triangles) {
    // Part of the weight goes by count, since vertices are dense where a model has to bend.
    std::vector<double> areas(vertices_.size(), 3 / static_cast<double>(vertices_.size()));
    for (const Triangle& t : triangles) {
      const Eigen::Vector3d normal = (place(t[1]) - place(t[0])).cross(place(t[2]) - place(t[0]));
      for (const std::uint32_t v : t) {
        add_plane(v, normal.normalized(), normal.norm());
        areas[v] += normal.norm();
      }
    }
    for (std::uint32_t v = 0; v < vertices_.size(); ++v) {
      for (int axis = 0; axis < 3; ++axis)
        add_plane(v, Eigen::Vector3d::Unit(axis), kEvenness * areas[v]);
    }
  }

  void link_points(Executor& executor) {
    add_quadrics(tangent_triangles(model_->positions, executor));
    for (std::uint32_t v = 0; v < vertices_.size(); ++v) {
      vertices_[v].is_used = true;
      for (const std::uint32_t other : index_.nearest(model_->positions[v], 7)) {
        if (gap(v, other) > 4 * (model_->positions[v] - model_->positions[other]).norm()) continue;
        vertices_[v].links.push_back(other);
        vertices_[other].links.push_back(v);
      }
    }
  }

  void link_triangles() {
    std::vector<std::pair<VertexTie, std::uint32_t>> edges;
    for (std::uint32_t corner = 0; corner < 3 * triangles_.size(); ++corner) {
      const Triangle& t = triangles_[corner / 3];
      const auto value_of = [&](const auto& attribute) {
        return attribute.indices(triangles_)[corner / 3][corner % 3];
      };
      looks_.push_back(quantized_look(*model_, value_of(model_->uvs), value_of(model_->colors)));
      if (t[0] == t[1] || t[1] == t[2] || t[2] == t[0]) continue;
      const std::uint32_t v = t[corner % 3];
      vertices_[v].corners.push_back(corner);
      vertices_[v].is_used = true;
      edges.push_back(
          {{std::min(v, vertex_after(corner, 1)), std::max(v, vertex_after(corner, 1))}, corner});
    }
    add_quadrics(triangles_);
    std::ranges::sort(edges);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const auto& [edge, corner] = edges[i];
      if ((i > 0 && edges[i - 1].first == edge) ||
          (i + 1 < edges.size() && edges[i + 1].first == edge))
        continue;
      // A rim is held by a plane that stands on it.
      const Eigen::Vector3d along = place(edge[1]) - place(edge[0]);
      const Eigen::Vector3d across =
          along.cross(along.cross(place(vertex_after(corner, 2)) - place(edge[0])));
      for (const std::uint32_t v : edge) add_plane(v, across.normalized(), 4 * along.squaredNorm());
    }
  }

  /// In rising order.
  std::vector<std::uint32_t> neighbours_of(std::uint32_t v) {
    Vertex& vertex = vertices_[v];
    std::vector<std::uint32_t> all;
    for (const std::uint32_t corner : vertex.corners)
      all.insert(all.end(), {vertex_after(corner, 1), vertex_after(corner, 2)});
    if (all.empty()) {
      for (const std::uint32_t link : vertex.links) all.push_back(heir_of(link));
    }
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    std::erase(all, v);
    if (vertex.corners.empty()) vertex.links = all;
    return all;
  }

  [[nodiscard]] float gap(std::uint32_t a, std::uint32_t b) const {
    return widest_gap(model_->positions, shapes_, a, b);
  }

  std::uint32_t nearest_of_another_piece(std::uint32_t v) {
    std::optional<std::uint32_t>& tie = vertices_[v].tie;
    if (tie && heir_of(*tie) != v) return *tie;
    tie.reset();
    float least = std::numeric_limits<float>::infinity();
    for (std::size_t count = 16;; count *= 4) {
      for (const std::uint32_t u :
           index_.nearest(model_->positions[v], std::min(count, vertices_.size()))) {
        // No gap is less than it is at rest.
        if (tie && (model_->positions[u] - model_->positions[v]).norm() >= least) return *tie;
        if (!vertices_[u].is_used || heir_of(u) == v || (tie && gap(u, v) >= least)) continue;
        least = gap(u, v);
        tie = u;
      }
      if (tie && count >= std::min<std::size_t>(vertices_.size(), 1024)) return *tie;
    }
  }

  /// What a look at `v` becomes at `target`, going by the triangles that have both.
  [[nodiscard]] std::vector<std::pair<CornerLook, CornerLook>> looks_along(
      std::uint32_t v, std::uint32_t target) const {
    std::vector<std::pair<CornerLook, CornerLook>> pairs;
    for (const std::uint32_t corner : vertices_[v].corners) {
      for (const std::uint32_t turn : {1, 2}) {
        if (vertex_after(corner, turn) == target)
          pairs.emplace_back(looks_[corner], looks_[corner - corner % 3 + (corner + turn) % 3]);
      }
    }
    return pairs;
  }

  /// Whether the collapse would turn a triangle over, pinch the surface, or pull a seam off its
  /// line.
  bool does_harm(std::uint32_t v, std::uint32_t target, std::span<const std::uint32_t> ring) {
    if (vertices_[v].corners.empty()) return false;
    const auto looks = looks_along(v, target);
    for (const std::uint32_t corner : vertices_[v].corners) {
      if (vertex_after(corner, 1) == target || vertex_after(corner, 2) == target) continue;
      const Eigen::Vector3d a = place(vertex_after(corner, 1));
      const Eigen::Vector3d side = place(vertex_after(corner, 2)) - a;
      const Eigen::Vector3d before = side.cross(place(v) - a);
      const Eigen::Vector3d after = side.cross(place(target) - a);
      if (before.dot(after) <= 0.2 * before.norm() * after.norm()) return true;
      if (std::ranges::find(looks, looks_[corner], &std::pair<CornerLook, CornerLook>::first) ==
          looks.end())
        return true;
    }
    constexpr std::size_t kLargestFan = 64;
    if (vertices_[target].corners.size() > kLargestFan) return true;
    return std::ranges::count_if(neighbours_of(target), [&](std::uint32_t u) {
             return std::ranges::binary_search(ring, u);
           }) > std::ssize(looks);
  }

  std::pair<double, std::uint32_t> best_target(std::uint32_t v) {
    std::vector<std::uint32_t> ring = neighbours_of(v);
    if (ring.empty()) ring = {heir_of(nearest_of_another_piece(v))};
    std::vector<std::pair<double, std::uint32_t>> costs;
    costs.reserve(ring.size());
    for (const std::uint32_t u : ring)
      costs.emplace_back(
          std::max(vertices_[u].place.dot(vertices_[v].quadric * vertices_[u].place), 0.0), u);
    std::ranges::sort(costs);
    for (const auto& [cost, u] : std::span(costs).first(std::min<std::size_t>(costs.size(), 12))) {
      if (cost > kCostOfHarm * costs[0].first) break;
      if (!does_harm(v, u, ring)) return {cost, u};
    }
    return {kCostOfHarm * costs[0].first, costs[0].second};
  }

  Collapse collapse(std::uint32_t v, std::uint32_t target) {
    Collapse done{v, {.parent = target}, {}};
    Vertex& vertex = vertices_[v];
    if (vertex.corners.empty() && vertex.links.empty()) ties.push_back({v, *vertex.tie});
    const auto looks = looks_along(v, target);
    for (const std::uint32_t corner : std::exchange(vertex.corners, {})) {
      const auto corner_after = [&](std::uint32_t turn) {
        return corner - corner % 3 + (corner + turn) % 3;
      };
      if (const bool is_second = vertex_after(corner, 1) == target;
          is_second || vertex_after(corner, 2) == target) {
        const std::uint32_t third = is_second ? 2 : 1;
        const std::uint16_t material =
            model_->triangle_materials.empty() ? 0 : model_->triangle_materials[corner / 3];
        done.gone.push_back(
            {{vertex_after(corner, third),
              is_second,
              {looks_[corner], looks_[corner_after(3 - third)], looks_[corner_after(third)]},
              material},
             corner});
        for (const std::uint32_t turn : {1, 2})
          std::erase(vertices_[vertex_after(corner, turn)].corners, corner_after(turn));
        continue;
      }
      done.split.moved.push_back({corner, looks_[corner]});
      const auto known =
          std::ranges::find(looks, looks_[corner], &std::pair<CornerLook, CornerLook>::first);
      if (known != looks.end()) looks_[corner] = known->second;
      triangles_[corner / 3][corner % 3] = target;
      vertices_[target].corners.push_back(corner);
    }
    vertices_[target].quadric += vertex.quadric;
    std::ranges::copy(std::exchange(vertex.links, {}), std::back_inserter(vertices_[target].links));
    heirs_[v] = target;
    return done;
  }

  const Model* model_;
  ShapeSamples shapes_;
  PointIndex index_;
  std::vector<Triangle> triangles_;
  /// Of each corner.
  std::vector<CornerLook> looks_;
  std::vector<Vertex> vertices_;
  /// What each vertex went into, or itself.
  std::vector<std::uint32_t> heirs_;
};

}  // namespace

Progression contract_model(const Model& model, int bits, Executor& executor, ShapeSamples shapes) {
  Contraction contraction(model, shapes, executor);
  std::vector<Contraction::Collapse> collapses = contraction.run();
  std::ranges::reverse(collapses);

  Eigen::AlignedBox3f box;
  for (const Contraction::Collapse& collapse : collapses)
    box.extend(model.positions[collapse.vertex]);
  Progression progression;
  ProgressiveLayout& layout = progression.layout = {
      .origin = box.min(),
      .step = std::max(box.sizes().maxCoeff(), 1e-20F) / static_cast<float>((1 << bits) - 1),
      .is_cloud = model.triangles.empty(),
      .has_uvs = !model.uvs.empty(),
      .has_colors = !model.colors.empty()};
  std::vector<std::uint32_t> vertex_numbers(model.positions.size());
  std::vector<std::uint32_t> corner_numbers(3 * model.triangles.size());
  std::uint32_t corners = 0;
  for (auto& [vertex, split, gone] : collapses) {
    vertex_numbers[vertex] = static_cast<std::uint32_t>(progression.sources.size());
    progression.sources.push_back(vertex);
    split.parent = vertex_numbers[split.parent];
    split.point =
        ((model.positions[vertex] - layout.origin) / layout.step).array().round().cast<int>();
    if (layout.is_cloud) split.look = quantized_look(model, vertex, vertex);
    for (VertexSplit::MovedCorner& moved : split.moved) moved.corner = corner_numbers[moved.corner];
    for (auto& [triangle, corner] : gone) triangle.third = vertex_numbers[triangle.third];
    std::ranges::stable_sort(gone, {}, [](const auto& one) { return one.first.rank(); });
    for (const auto& [triangle, corner] : gone) {
      split.triangles.push_back(triangle);
      for (const std::uint32_t turn : {0, 1, 2})
        corner_numbers[corner - corner % 3 + (corner + turn) % 3] = corners++;
    }
    progression.splits.push_back(std::move(split));
  }
  for (const auto& [a, b] : contraction.ties)
    progression.ties.push_back({vertex_numbers[a], vertex_numbers[b]});
  return progression;
}

}  // namespace telemesh
