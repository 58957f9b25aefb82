#include "telemesh/deformation/cage.h"

#include <fmt/format.h>
#include <map>

#include "telemesh/deformation/green_coordinates.h"
#include "telemesh/geometry/triangle_index.h"

namespace telemesh {
namespace {

/// Boxes of about one size that divide the room around a model, within a layer that stays empty.
class CageBlocks {
 public:
  CageBlocks(const Mesh& model, float along_longest) {
    const Eigen::AlignedBox3f box = bounding_box(model.positions);
    const float margin = 0.03F * std::max(box.diagonal().norm(), 1e-20F);
    const Eigen::Array3f sides = box.sizes().array() + 2.5F * margin;
    counts_ = (along_longest * sides / sides.maxCoeff()).round().max(1).cast<int>() + 2;
    size_ = sides / (counts_ - 2).cast<float>();
    origin_ = box.center().array() - sides / 2 - size_;
    is_full_.resize(counts_.prod());
    const auto fill_around = [&](const Eigen::Vector3f& point) {
      const Eigen::Array3i low = cell_of(point.array() - margin / 2);
      const Eigen::Array3i high = cell_of(point.array() + margin / 2);
      for (int corner = 0; corner < 8; ++corner)
        is_full_[index_of(low + offset_of(corner) * (high - low))] = true;
    };
    for (const Eigen::Vector3f& position : model.positions) fill_around(position);
    for (const Triangle& t : model.triangles) {
      const float longest = std::max((model.positions[t[1]] - model.positions[t[0]]).norm(),
                                     (model.positions[t[2]] - model.positions[t[0]]).norm());
      const int steps = static_cast<int>(4 * longest / margin);
      for (int i = 0; i <= steps && steps > 0; ++i) {
        for (int j = 0; i + j <= steps; ++j)
          fill_around(interpolate(
              model.positions, t,
              Eigen::Vector3i(steps - i - j, i, j).cast<float>() / static_cast<float>(steps)));
      }
    }
    while (fill_pinches()) {
    }
    fill_hollows();
  }

  [[nodiscard]] Mesh outside() const {
    Mesh mesh;
    for_each_cell([&](const Eigen::Array3i& cell) {
      for (int axis = 0; axis < 3; ++axis) {
        const auto unit = [&](int turn) {
          return Eigen::Array3i(Eigen::Vector3i::Unit((axis + turn) % 3));
        };
        if (is_full(cell) == is_full(cell + unit(0))) continue;
        const auto first = static_cast<std::uint32_t>(mesh.positions.size());
        const Eigen::Array3i u = unit(is_full(cell) ? 1 : 2);
        const Eigen::Array3i v = unit(is_full(cell) ? 2 : 1);
        for (const auto& [along_u, along_v] : {std::pair(0, 0), {1, 0}, {1, 1}, {0, 1}})
          mesh.positions.emplace_back(
              origin_ + size_ * (cell + unit(0) + along_u * u + along_v * v).cast<float>());
        mesh.triangles.push_back({first, first + 1, first + 2});
        mesh.triangles.push_back({first, first + 2, first + 3});
      }
    });
    weld_vertices(mesh);
    return mesh;
  }

 private:
  static Eigen::Array3i offset_of(int corner) {
    return {corner & 1, (corner >> 1) & 1, corner >> 2};
  }

  [[nodiscard]] Eigen::Array3i cell_of(const Eigen::Array3f& point) const {
    return ((point - origin_) / size_).cast<int>().max(1).min(counts_ - 2);
  }
  [[nodiscard]] std::size_t index_of(const Eigen::Array3i& cell) const {
    return cell.x() + counts_.x() * (cell.y() + counts_.y() * cell.z());
  }
  [[nodiscard]] bool is_full(const Eigen::Array3i& cell) const { return is_full_[index_of(cell)]; }

  /// All but the last along each axis.
  template <typename Visit>
  void for_each_cell(const Visit& visit) const {
    for (int z = 0; z + 1 < counts_.z(); ++z) {
      for (int y = 0; y + 1 < counts_.y(); ++y) {
        for (int x = 0; x + 1 < counts_.x(); ++x) visit(Eigen::Array3i(x, y, z));
      }
    }
  }

  /// Whether those of a cube's corners whose bits are set hang together along its edges.
  static bool hang_together(unsigned corners) {
    unsigned reached = corners & (0U - corners);
    for (int round = 0; round < 7; ++round) {
      for (int edge = 0; edge < 24; ++edge)
        reached |= ((reached >> (edge / 3)) & 1U) << ((edge / 3) ^ (1 << (edge % 3))) & corners;
    }
    return reached == corners;
  }

  /// Blocks that meet only in an edge or a corner would pinch the cage.
  bool fill_pinches() {
    bool has_filled = false;
    for_each_cell([&](const Eigen::Array3i& cell) {
      unsigned full = 0;
      for (int corner = 0; corner < 8; ++corner)
        full |= (is_full(cell + offset_of(corner)) ? 1U : 0U) << corner;
      if (hang_together(full) && hang_together(~full & 255U)) return;
      for (int corner = 0; corner < 8; ++corner) {
        const Eigen::Array3i other = (cell + offset_of(corner)).max(1).min(counts_ - 2);
        is_full_[index_of(other)] = true;
      }
      has_filled = true;
    });
    return has_filled;
  }

  void fill_hollows() {
    std::vector<bool> is_inside(is_full_.size(), true);
    for (std::vector<Eigen::Array3i> open = {Eigen::Array3i::Zero()}; !open.empty();) {
      const Eigen::Array3i cell = open.back();
      open.pop_back();
      if ((cell < 0).any() || (cell >= counts_).any() || is_full(cell) ||
          !is_inside[index_of(cell)])
        continue;
      is_inside[index_of(cell)] = false;
      for (int side = 0; side < 6; ++side)
        open.emplace_back(cell + (side < 3 ? 1 : -1) * Eigen::Vector3i::Unit(side % 3).array());
    }
    is_full_ = is_inside;
  }

  Eigen::Array3i counts_;
  Eigen::Array3f size_;
  Eigen::Array3f origin_;
  std::vector<bool> is_full_;
};

std::string place_text(const Eigen::Vector3f& point) {
  return fmt::format("({:.4g}, {:.4g}, {:.4g})", point.x(), point.y(), point.z());
}

}  // namespace

Mesh cage_around(const Mesh& model) {
  constexpr std::size_t kHandyPoints = 110;
  for (float along_longest = 8;; --along_longest) {
    Mesh cage = CageBlocks(model, along_longest).outside();
    if (cage.positions.size() <= kHandyPoints) return cage;
  }
}

Result<Mesh> closed_cage(Mesh cage) {
  weld_vertices(cage);
  std::erase_if(cage.triangles,
                [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
  if (cage.triangles.empty()) return Error{"the cage has no faces. Give a closed mesh"};
  if (cage.positions.size() > kMostCagePoints || cage.triangles.size() > 4 * kMostCagePoints)
    return Error{fmt::format("the cage has {} points, and may have {}. Simplify it",
                             cage.positions.size(), kMostCagePoints)};
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> balance;
  for (const Triangle& t : cage.triangles) {
    for (int c = 0; c < 3; ++c)
      balance[std::minmax(t[c], t[(c + 1) % 3])] += t[c] < t[(c + 1) % 3] ? 1 : -1;
  }
  for (const auto& [edge, count] : balance) {
    if (count == 0) continue;
    return Error{fmt::format("the cage {} at the edge from {} to {}. {}",
                             count % 2 != 0 ? "is open" : "has faces of opposite windings",
                             place_text(cage.positions[edge.first]),
                             place_text(cage.positions[edge.second]),
                             count % 2 != 0 ? "Close it" : "Make them all face outward")};
  }
  if (enclosed_volume(cage) < 0) {
    for (Triangle& triangle : cage.triangles) std::swap(triangle[1], triangle[2]);
  }
  return cage;
}

Status check_enclosure(const Mesh& cage, std::span<const Eigen::Vector3f> points) {
  const TriangleIndex walls(cage);
  const float margin = 1e-5F * bounding_box(cage.positions).diagonal().norm();
  const auto is_outside = [&](const Eigen::Vector3f& point) {
    return walls.distance(point) < margin || std::abs(winding_number(cage, point) - 1) > 0.5;
  };
  if (const auto first = std::ranges::find_if(points, is_outside); first != points.end()) {
    return Error{
        fmt::format("the cage does not enclose the model: {} of its vertices are on it or outside, "
                    "the first at {}. Widen it",
                    std::count_if(first, points.end(), is_outside), place_text(*first))};
  }
  return {};
}

Result<Mesh> checked_cage(Mesh cage, std::span<const Eigen::Vector3f> points) {
  Result<Mesh> closed = closed_cage(std::move(cage));
  if (!closed) return closed;
  if (const Status status = check_enclosure(*closed, points); !status) return status.error();
  return closed;
}

}  // namespace telemesh
