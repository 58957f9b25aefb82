#include "telemesh/geometry/voxelize.h"

#include <algorithm>

#include <utility>
#include "telemesh/geometry/triangle_scan.h"

namespace telemesh {

namespace {

/// Where a line of the grid passes through the mesh.
struct Piercing {
  int line = 0;
  float along = 0;
  /// 1 on the way in, and -1 on the way out.
  int turn = 0;

  bool operator<(const Piercing& other) const {
    return std::tie(line, along, turn) < std::tie(other.line, other.along, other.turn);
  }
};

/// The grid's lines along one axis.
class PiercedLines {
 public:
  PiercedLines(std::span<const Eigen::Vector3f> corners, std::span<const Triangle> triangles,
               const Grid& grid, int axis)
      : axis_(axis), u_((axis + 1) % 3), v_((axis + 2) % 3), width_(grid.size[u_]) {
    for (const Triangle& t : triangles) {
      const auto flat = [&](int c) {
        return Eigen::Vector2f(corners[t[c]][u_], corners[t[c]][v_]);
      };
      const Eigen::Vector3f depths(corners[t[0]][axis], corners[t[1]][axis], corners[t[2]][axis]);
      const Eigen::Vector2f ab = flat(1) - flat(0);
      const Eigen::Vector2f ac = flat(2) - flat(0);
      const int turn = ab.x() * ac.y() < ab.y() * ac.x() ? 1 : -1;
      scan_triangle(flat(0), flat(1), flat(2), {0, 0, width_, grid.size[v_]},
                    [&](int u, int v, const Eigen::Vector3f& weights) {
                      piercings_.push_back({v * width_ + u, weights.dot(depths), turn});
                    });
    }
    std::sort(piercings_.begin(), piercings_.end());
    drop_inner_piercings();
  }

  [[nodiscard]] Signs signs(const Grid& grid) const {
    Signs signs;
    signs.reset(grid);
    for (std::size_t i = 0; i + 1 < piercings_.size(); ++i) {
      const Piercing& here = piercings_[i];
      if (here.turn < 0 || piercings_[i + 1].line != here.line) continue;
      Eigen::Vector3i node;
      node[u_] = here.line % width_;
      node[v_] = here.line / width_;
      const int last = floor_to_int(piercings_[i + 1].along);
      for (node[axis_] = floor_to_int(here.along) + 1; node[axis_] <= last; ++node[axis_])
        signs.set(node.x(), node.y(), node.z(), true);
    }
    return signs;
  }

  /// On the edge that begins at a node, the share of the way to the piercing nearest its middle.
  [[nodiscard]] float crossing(const Eigen::Vector3i& node) const {
    const Piercing middle{node[v_] * width_ + node[u_], static_cast<float>(node[axis_]) + 0.5F, 0};
    const auto after = std::lower_bound(piercings_.begin(), piercings_.end(), middle);
    float offset = 1;
    const auto consider = [&](const Piercing& piercing) {
      if (piercing.line == middle.line &&
          std::abs(piercing.along - middle.along) < std::abs(offset))
        offset = piercing.along - middle.along;
    };
    if (after != piercings_.end()) consider(*after);
    if (after != piercings_.begin()) consider(*(after - 1));
    return std::clamp(offset == 1 ? 0.5F : 0.5F + offset, Surface::kCornerMargin,
                      1 - Surface::kCornerMargin);
  }

 private:
  /// Those where one part lies within another.
  void drop_inner_piercings() {
    std::vector<Piercing> outer;
    int line = -1;
    int winding = 0;
    for (const Piercing& piercing : piercings_) {
      if (std::exchange(line, piercing.line) != piercing.line) winding = 0;
      const bool was_inside = winding > 0;
      winding += piercing.turn;
      if (was_inside != (winding > 0)) outer.push_back(piercing);
    }
    piercings_ = std::move(outer);
  }

  int axis_;
  int u_;
  int v_;
  int width_;
  std::vector<Piercing> piercings_;
};

Grid grid_around(const Mesh& mesh, const Eigen::Vector3f& voxel_size_m) {
  const Eigen::AlignedBox3f box = bounding_box(mesh.positions);
  const auto node_below = [&](const Eigen::Vector3f& position) -> Eigen::Array3i {
    return position.cwiseQuotient(voxel_size_m).array().floor().cast<int>();
  };
  const Eigen::Array3i first = node_below(box.min()) - 1;
  return {node_below(box.max()) + 3 - first, voxel_size_m, first};
}

}  // namespace

Surface voxelize(const Mesh& mesh, const Eigen::Vector3f& voxel_size_m) {
  Surface surface;
  if (mesh.triangles.empty()) return surface;
  const Grid grid = grid_around(mesh, voxel_size_m);
  // A mesh from marching cubes has its vertices exactly on the lines, where they would count twice.
  const Eigen::Vector3f nudge(0.00131F, 0.00217F, 0.00293F);
  std::vector<Eigen::Vector3f> corners;
  corners.reserve(mesh.positions.size());
  for (const Eigen::Vector3f& position : mesh.positions)
    corners.emplace_back(grid.coordinates(position) + nudge);

  std::vector<PiercedLines> lines;
  std::vector<Signs> votes;
  for (int axis = 0; axis < 3; ++axis)
    votes.push_back(lines.emplace_back(corners, mesh.triangles, grid, axis).signs(grid));

  // A line that still meets an edge exactly is outvoted.
  surface.signs.reset(grid);
  std::uint64_t* words = surface.signs.row(0, 0);
  for (std::size_t w = 0; w < votes[0].words().size(); ++w) {
    const std::uint64_t a = votes[0].words()[w];
    const std::uint64_t b = votes[1].words()[w];
    words[w] = (a & b) | ((a | b) & votes[2].words()[w]);
  }
  for (int y = 0; y < grid.size.y(); ++y) {
    for_each_crossed_edge(surface.signs, y, [&](int x, int z, int axis) {
      surface.crossings.push_back(lines[static_cast<std::size_t>(axis)].crossing({x, y, z}));
    });
  }
  return surface;
}

}  // namespace telemesh
