#pragma once

#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/plane.h"
#include "telemesh/reconstruction/carving_kernels.h"
#include "telemesh/reconstruction/depth_view.h"
#include "telemesh/reconstruction/field.h"

namespace telemesh {

/// How to read a field near its surface.
struct FieldScale {
  float level = 0;
  /// How much it rises for each metre inward.
  float per_metre = 1;
};

struct CarvingOptions {
  /// How far the surface may stand outside a silhouette.
  float silhouette_margin_px = 0;
  /// How far it may stand in front of a reading.
  float depth_margin_m = 0;
  /// Whether what a camera does not have in its picture is empty too.
  bool ends_at_frames = false;
};

/// Cuts away what the cameras saw to be empty: space outside a silhouette, or in front of a
/// reading. Keeps its memory from one frame to the next.
class Carver {
 public:
  /// The solid also stays on the positive side of each of `limits`. A view that sees nothing of the
  /// performers carves nothing.
  void carve(std::span<const DepthView> views, std::span<const Plane> limits,
             const CarvingOptions& options, FieldScale scale, Executor& executor, Field& field);

 private:
  std::vector<CarvingView> views_;
  std::vector<std::array<float, 4>> limits_;
};

/// A view as the kernel takes it.
CarvingView to_carving_view(const DepthView& view, const Grid& grid);

}  // namespace telemesh
