#pragma once

#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/shading.h"

namespace telemesh {

struct SheetOptions {
  /// Of one picture.
  int width = 480;
  int height = 800;
  /// Pictures in a row, evenly spaced around the mesh.
  int views = 4;
  /// Of the first picture. At 0 it looks from +Z, and at 90 from +X.
  double yaw_deg = 0;
  double pitch_deg = 5;
  /// One row for each. Colour is left out for a mesh without any, if there is another row.
  std::vector<Shading> rows = {Shading::kColor, Shading::kClay};

  /// Throws InputError.
  void validate() const;
};

/// Pictures side by side, all framing `box`. One mesh is shown from all around. Several are shown
/// one to a column, from the first view.
ColorImage draw_sheet(std::span<const Mesh> meshes, const Eigen::AlignedBox3f& box,
                      const SheetOptions& options, Executor& executor);

}  // namespace telemesh
