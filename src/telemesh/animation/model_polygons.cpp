#include "telemesh/animation/model_polygons.h"

#include "telemesh/geometry/polygon.h"

namespace telemesh {

namespace {

std::uint32_t corner_of_fan(const PolygonFan& fan, const std::vector<Triangle>& triangles,
                            std::uint32_t corner) {
  return corner < 2 ? triangles[fan.first][corner] : triangles[fan.first + corner - 2][2];
}

void recut_fan(const PolygonFan& fan, std::vector<Triangle> cut, std::vector<Triangle>& triangles) {
  if (triangles.size() < std::size_t{fan.first} + fan.count) return;
  for (Triangle& triangle : cut) {
    for (std::uint32_t& corner : triangle) corner = corner_of_fan(fan, triangles, corner);
  }
  std::ranges::copy(cut, triangles.begin() + fan.first);
}

}  // namespace

void add_fan(std::span<const std::uint32_t> corners, std::vector<Triangle>& triangles) {
  for (std::size_t i = 2; i < corners.size(); ++i)
    triangles.push_back({corners[0], corners[i - 1], corners[i]});
}

void add_polygon(std::span<const std::uint32_t> corners, Model& model,
                 std::vector<PolygonFan>& fans) {
  if (corners.size() > 3) {
    fans.push_back({static_cast<std::uint32_t>(model.triangles.size()),
                    static_cast<std::uint32_t>(corners.size() - 2)});
  }
  add_fan(corners, model.triangles);
}

void recut_concave(std::span<const PolygonFan> fans, Model& model) {
  std::vector<Eigen::Vector3f> points;
  for (const PolygonFan& fan : fans) {
    points.clear();
    for (std::uint32_t corner = 0; corner < fan.count + 2; ++corner) {
      const std::uint32_t vertex = corner_of_fan(fan, model.triangles, corner);
      if (vertex < model.positions.size()) points.push_back(model.positions[vertex]);
    }
    if (points.size() < fan.count + 2 || is_convex_polygon(points)) continue;
    const std::vector<Triangle> cut = triangulate_polygon(points);
    for (auto* triangles :
         {&model.triangles, &model.normals.corners, &model.uvs.corners, &model.colors.corners}) {
      recut_fan(fan, cut, *triangles);
    }
  }
}

}  // namespace telemesh
