#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/animation/model.h"

namespace telemesh {

/// The triangles in a row that one polygon became.
struct PolygonFan {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

/// Adds the triangles that a polygon's first corner makes with each edge that it is not on.
void add_fan(std::span<const std::uint32_t> corners, std::vector<Triangle>& triangles);

/// Adds a polygon's fan to a model's triangles, and notes it for recut_concave() if that may
/// matter.
void add_polygon(std::span<const std::uint32_t> corners, Model& model,
                 std::vector<PolygonFan>& fans);

/// Replaces the fans of concave polygons by as many triangles that cover them exactly, with their
/// attributes. A fan with an index out of range is left for find_fault().
void recut_concave(std::span<const PolygonFan> fans, Model& model);

}  // namespace telemesh
