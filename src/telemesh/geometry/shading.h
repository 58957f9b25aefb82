#pragma once

#include <cstdint>

#include "telemesh/geometry/image.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/rasterizer.h"
#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

/// The unlit colour of the surface under a fragment, from 0 to 255: its material's colour, texture
/// and vertex colours multiplied together. White for a mesh with none of them.
Eigen::Vector3f surface_color(const Mesh& mesh, const Fragment& fragment);

enum class Shading : std::uint8_t {
  /// The mesh's own colours, unlit, since captured colours already hold the light. Clay for a mesh
  /// without colours.
  kColor,
  /// A plain lit surface, which shows the shape.
  kClay,
};

struct PictureOptions {
  Shading shading = Shading::kColor;
  Rgb background = {236, 238, 242};
  /// Samples along each side of a pixel.
  int supersampling = 2;
};

ColorImage draw_picture(const Mesh& mesh, const Viewpoint& viewpoint,
                        const PictureOptions& options = {});

/// A viewpoint from which all of `box` is in an image of this size. At yaw 0 it looks from +Z, and
/// at 90 from +X.
Viewpoint orbit_viewpoint(const Eigen::AlignedBox3f& box, double yaw_deg, double pitch_deg,
                          int width, int height);

}  // namespace telemesh
