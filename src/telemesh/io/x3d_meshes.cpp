#include "telemesh/io/x3d_meshes.h"

#include <fmt/format.h>
#include <algorithm>

#include "telemesh/animation/model_polygons.h"
#include "telemesh/core/function_ref.h"

namespace telemesh {

namespace {

/// Indices of vertices, with -1 after each polygon, as an IndexedFaceSet has them.
using X3dIndices = std::vector<double>;

template <int Size>
std::vector<Eigen::Vector<float, Size>> x3d_vectors(const X3dNode& node, const char* field) {
  const std::vector<double> numbers = node.numbers(field);
  if (numbers.size() % Size != 0)
    node.fail(fmt::format("has {} numbers, which is no multiple of {}", numbers.size(), Size));
  std::vector<Eigen::Vector<float, Size>> vectors(numbers.size() / Size);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    vectors[i / Size][static_cast<int>(i % Size)] = static_cast<float>(numbers[i]);
  return vectors;
}

Model read_x3d_values(const X3dNode& geometry) {
  Model part;
  part.positions = x3d_vectors<3>(geometry.child("Coordinate CoordinateDouble"), "point");
  part.normals.values = x3d_vectors<3>(geometry.child("Normal"), "vector");
  const X3dNode several = geometry.child("MultiTextureCoordinate");
  part.uvs.values =
      x3d_vectors<2>((several ? several : geometry).child("TextureCoordinate"), "point");
  part.colors.values = x3d_vectors<4>(geometry.child("ColorRGBA"), "color");
  for (const Eigen::Vector3f& color : x3d_vectors<3>(geometry.child("Color"), "color"))
    part.colors.values.emplace_back(color.homogeneous());
  for (Eigen::Vector4f& color : part.colors.values) color = color.cwiseMax(0).cwiseMin(1);
  return part;
}

/// The `index` of an indexed set, or what it would be for one that takes its vertices in turn.
X3dIndices listed_or_running_indices(const X3dNode& geometry, std::size_t vertex_count) {
  if (geometry.type().starts_with("Indexed")) return geometry.numbers("index");
  X3dIndices indices;
  std::size_t next = 0;
  for (const double count : geometry.numbers(
           "stripCount", geometry.numbers("fanCount", {static_cast<double>(vertex_count)}))) {
    if (!(count >= 0 && count <= static_cast<double>(vertex_count - next))) {
      geometry.fail(fmt::format("has a count, {}, that is larger than its {} vertices allow", count,
                                vertex_count));
    }
    for (auto left = static_cast<std::size_t>(count); left > 0; --left)
      indices.push_back(static_cast<double>(next++));
    indices.push_back(-1);
  }
  return indices;
}

X3dIndices polygons_of_set(const X3dNode& geometry, std::size_t vertex_count) {
  const std::string_view type = geometry.type();
  const X3dIndices own = listed_or_running_indices(geometry, vertex_count);
  const std::size_t size = type.ends_with("QuadSet") ? 4 : 3;
  X3dIndices polygons;
  std::size_t start = 0;
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (own[i] == -1) start = i + 1;
    if (i + 1 < start + size) continue;
    if (type.ends_with("FanSet")) {
      polygons.insert(polygons.end(), {own[start], own[i - 1], own[i], -1});
    } else if (type.ends_with("StripSet")) {
      const std::size_t odd = (i - start) % 2;
      polygons.insert(polygons.end(), {own[i - 2 + odd], own[i - 1 - odd], own[i], -1});
    } else {
      polygons.insert(polygons.end(), &own[start], &own[i] + 1);
      polygons.push_back(-1);
      start = i + 1;
    }
  }
  return polygons;
}

/// Also gives `part` its vertices.
X3dIndices polygons_of_grid(const X3dNode& grid, bool is_textured, Model& part) {
  const std::vector<double> heights = grid.numbers("height");
  const double across = std::floor(grid.number("xDimension", 0));
  const double along = std::floor(grid.number("zDimension", 0));
  if (across < 2 || along < 2) return {};
  if (!(across * along <= static_cast<double>(heights.size()))) {
    grid.fail(fmt::format("has a count of {} by {}, which is larger than its {} heights", across,
                          along, heights.size()));
  }
  const Eigen::Vector2d spacing(grid.number("xSpacing", 1), grid.number("zSpacing", 1));
  const bool needs_uvs = is_textured && part.uvs.empty();
  X3dIndices polygons;
  part.positions.clear();
  for (std::size_t v = 0; v < static_cast<std::size_t>(across * along); ++v) {
    const auto index = static_cast<double>(v);
    const double x = std::fmod(index, across);
    const double z = (index - x) / across;
    part.positions.emplace_back(x * spacing.x(), heights[v], z * spacing.y());
    if (needs_uvs) part.uvs.values.emplace_back(x / (across - 1), z / (along - 1));
    if (x + 1 < across && z + 1 < along)
      polygons.insert(polygons.end(), {index, index + across, index + across + 1, index + 1, -1});
  }
  return polygons;
}

/// How the corners of polygons find their values in one list.
struct X3dLookup {
  std::string_view noun;
  std::size_t count = 0;
  X3dIndices indices = {};
  bool is_per_vertex = true;
};

/// Calls `take` with the values' numbers for each polygon of `polygons`.
void look_up_polygons(const X3dNode& geometry, const X3dIndices& polygons, const X3dLookup& lookup,
                      FunctionRef<void(std::span<const std::uint32_t>)> take) {
  std::vector<std::uint32_t> corners;
  std::size_t face = 0;
  for (std::size_t i = 0; i <= polygons.size(); ++i) {
    if (i == polygons.size() || polygons[i] == -1) {
      take(corners);
      face += corners.empty() ? 0 : 1;
      corners.clear();
      continue;
    }
    const std::size_t place = lookup.is_per_vertex ? i : face;
    if (!lookup.indices.empty() && place >= lookup.indices.size())
      geometry.fail(fmt::format("has too few {} indices", lookup.noun));
    const double index = !lookup.indices.empty() ? lookup.indices[place]
                         : lookup.is_per_vertex  ? polygons[i]
                                                 : static_cast<double>(face);
    if (!(index >= 0 && index < static_cast<double>(lookup.count))) {
      geometry.fail(
          fmt::format("has an index out of range: {} {}, of {}", lookup.noun, index, lookup.count));
    }
    corners.push_back(static_cast<std::uint32_t>(index));
  }
}

void add_x3d_polygons(const X3dNode& geometry, const X3dIndices& polygons, Model& part) {
  std::vector<PolygonFan> fans;
  look_up_polygons(geometry, polygons, {"vertex", part.positions.size()},
                   [&](auto corners) { add_polygon(corners, part, fans); });
  const auto add = [&](auto& attribute, std::string_view noun, const char* indices,
                       bool is_per_vertex) {
    if (attribute.empty()) return;
    look_up_polygons(geometry, polygons,
                     {noun, attribute.values.size(), geometry.numbers(indices), is_per_vertex},
                     [&](auto corners) { add_fan(corners, attribute.corners); });
  };
  add(part.normals, "normal", "normalIndex", geometry.flag("normalPerVertex", true));
  add(part.colors, "colour", "colorIndex", geometry.flag("colorPerVertex", true));
  add(part.uvs, "texture coordinate", "texCoordIndex", true);
  recut_concave(fans, part);
}

/// The image lies along the two longest sides of the bounding box, and keeps its proportions.
void add_box_uvs(Model& part) {
  const Eigen::AlignedBox3f box = bounding_box(part.positions);
  const Eigen::Vector3f sizes = box.sizes();
  std::array<int, 3> axes = {0, 1, 2};
  std::ranges::stable_sort(axes, std::greater(), [&](int axis) { return sizes[axis]; });
  for (const Eigen::Vector3f& position : part.positions) {
    const Eigen::Vector3f share = (position - box.min()) / std::max(sizes[axes[0]], 1e-30F);
    part.uvs.values.emplace_back(share[axes[0]], share[axes[1]]);
  }
}

Model x3d_points(const X3dNode& geometry) {
  Model part = read_x3d_values(geometry);
  part.uvs = {};
  if (part.normals.values.size() != part.positions.size()) part.normals = {};
  if (!part.colors.empty())
    part.colors.values.resize(part.positions.size(), Eigen::Vector4f::Ones());
  return part;
}

}  // namespace

std::optional<Model> read_x3d_mesh(const X3dNode& geometry, bool is_textured) {
  const std::string_view type = geometry.type();
  if (type == "PointSet") return x3d_points(geometry);
  const bool is_set = type.ends_with("TriangleSet") || type.ends_with("QuadSet") ||
                      type.ends_with("StripSet") || type.ends_with("FanSet");
  if (!is_set && type != "IndexedFaceSet" && type != "ElevationGrid") return std::nullopt;

  Model part = read_x3d_values(geometry);
  const X3dIndices polygons = is_set ? polygons_of_set(geometry, part.positions.size())
                              : type == "ElevationGrid"
                                  ? polygons_of_grid(geometry, is_textured, part)
                                  : geometry.numbers("coordIndex");
  add_x3d_polygons(geometry, polygons, part);
  if (part.triangles.empty()) return Model();
  if (is_textured && part.uvs.empty()) add_box_uvs(part);
  return part;
}

}  // namespace telemesh
