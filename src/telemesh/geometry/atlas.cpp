#include "telemesh/geometry/atlas.h"

#include <algorithm>

#include "telemesh/geometry/topology.h"

#define STB_RECT_PACK_IMPLEMENTATION
#define STBRP_STATIC
// qsort's order of equal rectangles differs between C libraries; files must not.
#define STBRP_SORT(rects, count, size, compare) \
  std::stable_sort(rects, (rects) + (count),    \
                   [](const stbrp_rect& a, const stbrp_rect& b) { return compare(&a, &b) < 0; })
#include <stb/stb_rect_pack.h>

namespace telemesh {
namespace {

constexpr float kWidestAtlas = 4096;
// A triangle joins a chart whose axis it faces this much less than its own best.
constexpr float kAxisLeeway = 0.2F;
constexpr float kLeastFacingAxis = 0.1F;

struct Chart {
  /// Maps the world to the chart's plane.
  Eigen::Matrix<float, 2, 3> projection;
  Eigen::AlignedBox2f box;
};

/// Grows one chart after another, breadth first.
class ChartGrower {
 public:
  ChartGrower(const Mesh& mesh, float texel_m, double area_m2)
      : mesh_(&mesh),
        box_(bounding_box(mesh.positions)),
        normals_(vertex_normals(mesh)),
        chart_of_(mesh.triangles.size(), kNoTriangle) {
    incidence_.assign(mesh);
    const auto edge_m =
        static_cast<float>(std::sqrt(2 * area_m2 / static_cast<double>(mesh.triangles.size())));
    cell_m_ = std::max({edge_m, 2 * texel_m, box_.sizes().maxCoeff() / 2000});
    const int side = static_cast<int>(box_.sizes().maxCoeff() / cell_m_) + 4;
    last_in_cell_.assign(side, side, kNoTriangle);
  }

  std::vector<Chart> grow_all() {
    std::vector<Chart> charts;
    // Triangles that face an axis squarely go first, so that their charts take in the others.
    for (const float least_facing : {0.95F, 0.8F, -1.0F}) {
      for (std::uint32_t t = 0; t < chart_of_.size(); ++t) {
        if (chart_of_[t] != kNoTriangle) continue;
        const Eigen::Vector3f normal = mesh_->area_normal(mesh_->triangles[t]).normalized();
        int axis = 0;
        if (normal.cwiseAbs().maxCoeff(&axis) < least_facing) continue;
        if (least_facing > 0 && smooth_normal(t).dot(normal) < 0.95F) continue;
        charts.push_back(grow(t, axis, normal[axis] < 0 ? -1.0F : 1.0F,
                              static_cast<std::uint32_t>(charts.size())));
      }
    }
    return charts;
  }

  [[nodiscard]] std::uint32_t chart_of(std::size_t triangle) const { return chart_of_[triangle]; }

 private:
  [[nodiscard]] Eigen::Vector3f smooth_normal(std::uint32_t t) const {
    return interpolate(normals_, mesh_->triangles[t], Eigen::Vector3f::Ones()).normalized();
  }

  [[nodiscard]] Eigen::Vector3f center(std::uint32_t t) const {
    return interpolate(mesh_->positions, mesh_->triangles[t], Eigen::Vector3f::Constant(1.0F / 3));
  }

  /// Marks the triangle's cell, unless another layer of the same chart is in or beside it.
  bool claim(std::uint32_t t, int axis, std::uint32_t chart) {
    const Eigen::Vector3f middle = center(t);
    const Eigen::Vector3i cell = ((middle - box_.min()) / cell_m_).cast<int>().array() + 1;
    const int u = cell[(axis + 1) % 3];
    const int v = cell[(axis + 2) % 3];
    const Eigen::Vector3f normal = smooth_normal(t);
    for (int n = 0; n < 9; ++n) {
      const std::uint32_t other = last_in_cell_(u + n % 3 - 1, v + n / 3 - 1);
      if (other == kNoTriangle || chart_of_[other] != chart) continue;
      if (std::abs(normal.dot(center(other) - middle)) > 1.5F * cell_m_) return false;
    }
    last_in_cell_(u, v) = t;
    chart_of_[t] = chart;
    return true;
  }

  [[gnu::flatten]] Chart grow(std::uint32_t seed, int axis, float sign, std::uint32_t index) {
    Chart chart;
    const Eigen::Vector3f facing = sign * Eigen::Vector3f::Unit(axis);
    const Eigen::Vector3f down = axis == 1 ? Eigen::Vector3f(0, 0, 1) : Eigen::Vector3f(0, -1, 0);
    chart.projection << facing.cross(down).transpose(), down.transpose();
    claim(seed, axis, index);
    queue_.assign(1, seed);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const std::uint32_t t = queue_[next];
      for (int corner = 0; corner < 3; ++corner) {
        chart.box.extend(chart.projection * mesh_->positions[mesh_->triangles[t][corner]]);
        const std::uint32_t other = triangle_across(*mesh_, incidence_, t, corner);
        if (other == kNoTriangle || chart_of_[other] != kNoTriangle) continue;
        const Eigen::Vector3f smooth = smooth_normal(other);
        const Eigen::Vector3f own = mesh_->area_normal(mesh_->triangles[other]);
        if (smooth.dot(facing) >= smooth.cwiseAbs().maxCoeff() - kAxisLeeway &&
            own.dot(facing) >= kLeastFacingAxis * own.norm() && claim(other, axis, index)) {
          queue_.push_back(other);
        }
      }
    }
    return chart;
  }

  const Mesh* mesh_;
  Eigen::AlignedBox3f box_;
  std::vector<Eigen::Vector3f> normals_;
  VertexTriangles incidence_;
  std::vector<std::uint32_t> chart_of_;
  float cell_m_ = 0;
  Image<std::uint32_t> last_in_cell_;
  std::vector<std::uint32_t> queue_;
};

/// Places the charts, and sets the atlas's size.
std::vector<stbrp_rect> pack(const std::vector<Chart>& charts, float texel_m, Atlas& atlas) {
  std::vector<stbrp_rect> rects(charts.size());
  double area = 0;
  int widest = 0;
  for (std::size_t c = 0; c < charts.size(); ++c) {
    const Eigen::Vector2i size =
        (charts[c].box.sizes() / texel_m).cast<int>().array() + 2 * Atlas::kPadding + 2;
    rects[c].w = size.x();
    rects[c].h = size.y();
    area += size.cast<double>().prod();
    widest = std::max(widest, size.x());
  }
  const auto whole_blocks = [](int texels) { return (texels + 15) / 16 * 16; };
  atlas.width = whole_blocks(std::max(widest, static_cast<int>(1.05 * std::sqrt(area))));
  std::vector<stbrp_node> nodes(atlas.width);
  stbrp_context context;
  stbrp_init_target(&context, atlas.width, 1 << 24, nodes.data(), atlas.width);
  stbrp_setup_heuristic(&context, STBRP_HEURISTIC_Skyline_BL_sortHeight);
  stbrp_pack_rects(&context, rects.data(), static_cast<int>(rects.size()));
  for (const stbrp_rect& rect : rects) {
    atlas.height = std::max(atlas.height, whole_blocks(rect.y + rect.h));
  }
  return rects;
}

}  // namespace

Atlas lay_out_atlas(const Mesh& mesh, float texel_m) {
  Atlas atlas;
  if (mesh.triangles.empty()) return atlas;
  const double area_m2 = surface_area(mesh);
  // Charts fill about two fifths of their rectangles.
  texel_m = std::max({texel_m, static_cast<float>(std::sqrt(2.5 * area_m2)) / kWidestAtlas, 1e-9F});
  ChartGrower grower(mesh, texel_m, area_m2);
  const std::vector<Chart> charts = grower.grow_all();
  const std::vector<stbrp_rect> rects = pack(charts, texel_m, atlas);

  atlas.chart_count = charts.size();
  atlas.corners.resize(mesh.triangles.size());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Chart& chart = charts[grower.chart_of(t)];
    const stbrp_rect& rect = rects[grower.chart_of(t)];
    const Eigen::Vector2f origin =
        Eigen::Vector2i(rect.x + Atlas::kPadding, rect.y + Atlas::kPadding).cast<float>();
    for (int corner = 0; corner < 3; ++corner) {
      const Eigen::Vector2f flat = chart.projection * mesh.positions[mesh.triangles[t][corner]];
      atlas.corners[t][corner] = origin + (flat - chart.box.min()) / texel_m;
    }
  }
  return atlas;
}

std::vector<TriangleUvs> atlas_uvs(const Atlas& atlas) {
  const Eigen::Array2f size = Eigen::Array2i(atlas.width, atlas.height).cast<float>();
  std::vector<TriangleUvs> uvs = atlas.corners;
  for (TriangleUvs& triangle : uvs) {
    for (Eigen::Vector2f& uv : triangle) uv = (uv.array() + 0.5F) / size;
  }
  return uvs;
}

}  // namespace telemesh
