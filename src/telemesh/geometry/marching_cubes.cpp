#include "telemesh/geometry/marching_cubes.h"

#include <numeric>

#include "telemesh/geometry/cube_cases.h"

namespace telemesh {
namespace {

/// Calls `visit(inside_corners)` for each cell of row (y, z) that the surface passes through.
template <typename Visit>
void for_each_cut_cell(const Signs& signs, int y, int z, Visit visit) {
  const std::array<const std::uint64_t*, 4> rows = {signs.row(y, z), signs.row(y + 1, z),
                                                    signs.row(y, z + 1), signs.row(y + 1, z + 1)};
  for (int word = 0; word < signs.words_per_row(); ++word) {
    std::array<std::uint64_t, 8> corners{};
    std::uint64_t any = 0;
    std::uint64_t all = ~std::uint64_t{0};
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
      corners[2 * i] = rows[i][word];
      corners[2 * i + 1] = signs.next_along_x(rows[i], word);
      any |= corners[2 * i] | corners[2 * i + 1];
      all &= corners[2 * i] & corners[2 * i + 1];
    }
    for_each_bit(any & ~all, [&](int bit) {
      unsigned inside_corners = 0;
#pragma GCC unroll 8
      for (int c = 0; c < 8; ++c) inside_corners |= ((corners[c] >> bit) & 1) << c;
      visit(inside_corners);
    });
  }
}

}  // namespace

void MarchingCubes::place_vertices(const Surface& surface, int y, Mesh& mesh) {
  const Grid& grid = surface.grid();
  std::uint32_t vertex = first_vertex_of_plane_[y];
  std::size_t last_run = first_vertex_of_row_.size();
  for_each_crossed_edge(surface.signs, y, [&](int x, int z, int axis) {
    const std::size_t run = 3 * grid.row(y, z) + axis;
    if (run != last_run) first_vertex_of_row_[run] = vertex;
    last_run = run;
    const float share = surface.crossings[vertex];
    const auto along = [&](int node, int own_axis) {
      return static_cast<float>(node) + (own_axis == axis ? share : 0.0F);
    };
    mesh.positions[vertex++] = grid.position({along(x, 0), along(y, 1), along(z, 2)});
  });
}

void MarchingCubes::connect_cells(const Signs& signs, int y, Mesh& mesh) const {
  const std::array<CubeCase, 256>& cases = cube_cases();
  Triangle* out = mesh.triangles.data() + first_triangle_of_plane_[y];
  const Signs::Rows rows = signs.rows_near_inside(y);
  for (int z = rows.begin; z < rows.end; ++z) {
    const auto first = [&](int dy, int dz, int axis) {
      return first_vertex_of_row_[3 * signs.grid().row(y + dy, z + dz) + axis];
    };
    // Crossings along a row are numbered in order, so each edge's vertex is found by counting.
    // Edges 5, 7, 9 and 11 are at the cell's far end, which is the next cell's near end.
    std::array<std::uint32_t, 12> vertex = {first(0, 0, 0),
                                            first(1, 0, 0),
                                            first(0, 1, 0),
                                            first(1, 1, 0),
                                            0,
                                            first(0, 0, 1),
                                            0,
                                            first(0, 1, 1),
                                            0,
                                            first(0, 0, 2),
                                            0,
                                            first(1, 0, 2)};
    for_each_cut_cell(signs, y, z, [&](unsigned inside_corners) {
      const auto crossed = [&](int edge) {
        const int low = cube_edge_lower_corner(edge);
        return ((inside_corners >> low) ^ (inside_corners >> (low + (1 << (edge / 4))))) & 1;
      };
#pragma GCC unroll 4
      for (int edge = 4; edge < 12; edge += 2) {
        vertex[edge] = vertex[edge + 1];
        vertex[edge + 1] += crossed(edge);
      }
      const CubeCase& cube_case = cases[inside_corners];
      for (int t = 0; t < cube_case.triangle_count; ++t) {
        const std::array<std::uint8_t, 3>& edges = cube_case.triangles[t];
        *out++ = {vertex[edges[0]], vertex[edges[1]], vertex[edges[2]]};
      }
#pragma GCC unroll 4
      for (int edge = 0; edge < 4; ++edge) vertex[edge] += crossed(edge);
    });
  }
}

void MarchingCubes::triangulate(const Surface& surface, Executor& executor, Mesh& mesh) {
  const Signs& signs = surface.signs;
  const Grid& grid = signs.grid();
  const auto layers = static_cast<std::size_t>(std::max(grid.size.y() - 1, 0));
  const std::array<CubeCase, 256>& cases = cube_cases();

  count_crossings(signs, executor, first_vertex_of_plane_);
  resize_reused(mesh.positions, first_vertex_of_plane_.back());
  resize_reused(first_vertex_of_row_, 3 * grid.row_count());
  assign_reused(first_triangle_of_plane_, layers + 1, 0U);
  executor.for_each_range(layers, 8, [&](std::size_t begin, std::size_t end) {
    for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
      place_vertices(surface, y, mesh);
      std::uint32_t count = 0;
      const Signs::Rows rows = signs.rows_near_inside(y);
      for (int z = rows.begin; z < rows.end; ++z) {
        for_each_cut_cell(signs, y, z, [&](unsigned c) { count += cases[c].triangle_count; });
      }
      first_triangle_of_plane_[y + 1] = count;
    }
  });

  std::partial_sum(first_triangle_of_plane_.begin(), first_triangle_of_plane_.end(),
                   first_triangle_of_plane_.begin());
  resize_reused(mesh.triangles, first_triangle_of_plane_.back());
  executor.for_each_range(layers, 8, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) connect_cells(signs, static_cast<int>(y), mesh);
  });
}

Mesh triangulate(const Surface& surface) {
  Mesh mesh;
  MarchingCubes().triangulate(surface, serial_executor(), mesh);
  return mesh;
}

}  // namespace telemesh
