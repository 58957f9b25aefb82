#pragma once

#include <Eigen/Core>
#include <algorithm>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// Calls `visit(x, y, weights)` for every pixel centre of `clip` that lies in the triangle, edges
/// included, with its barycentric weights. Triangles that share an edge leave no gap along it.
template <typename Visit>
void scan_triangle(const Eigen::Vector2f& a, const Eigen::Vector2f& b, const Eigen::Vector2f& c,
                   const PixelRect& clip, Visit visit) {
  const Eigen::Vector2f clip_low = Eigen::Vector2i(clip.x, clip.y).cast<float>();
  const Eigen::Vector2f clip_high =
      Eigen::Vector2i(clip.x + clip.width - 1, clip.y + clip.height - 1).cast<float>();
  const Eigen::Vector2f low = a.cwiseMin(b).cwiseMin(c).cwiseMax(clip_low);
  const Eigen::Vector2f high = a.cwiseMax(b).cwiseMax(c).cwiseMin(clip_high);
  if (!(low.x() <= high.x() && low.y() <= high.y())) return;
  const int left = -floor_to_int(-low.x());
  const int right = floor_to_int(high.x());
  const int top = -floor_to_int(-low.y());
  const int bottom = floor_to_int(high.y());

  for (int y = top; y <= bottom; ++y) {
    const double ay = double{a.y()} - y;
    const double by = double{b.y()} - y;
    const double cy = double{c.y()} - y;
    for (int x = left; x <= right; ++x) {
      const double ax = double{a.x()} - x;
      const double bx = double{b.x()} - x;
      const double cx = double{c.x()} - x;
      // Each is exactly the negative of what the neighbour computes for the shared edge.
      const double wa = bx * cy - by * cx;
      const double wb = cx * ay - cy * ax;
      const double wc = ax * by - ay * bx;
      if (std::min(wa, std::min(wb, wc)) < 0 && std::max(wa, std::max(wb, wc)) > 0) continue;
      const double sum = wa + wb + wc;
      if (sum == 0) continue;
      visit(x, y, Eigen::Vector3f((Eigen::Vector3d(wa, wb, wc) * (1 / sum)).cast<float>()));
    }
  }
}

}  // namespace telemesh
