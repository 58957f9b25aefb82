#include "telemesh/geometry/distance_transform.h"

#include <limits>

namespace telemesh {

void DistanceTransform::apply(Image<float>& image) {
  const int width = image.width();
  const auto relax = [&](int y, int from_y) {
    float* row = image.row(y);
    const float* from = image.row(from_y);
    for (int x = 0; x < width; ++x) row[x] = std::min(row[x], from[x] + 1);
  };
  for (int y = 1; y < image.height(); ++y) relax(y, y - 1);
  for (int y = image.height() - 2; y >= 0; --y) relax(y, y + 1);

  resize_reused(heights_, width);
  resize_reused(bounds_, width);
  resize_reused(sites_, width);
  for (int y = 0; y < image.height(); ++y) {
    float* row = image.row(y);
    // The lower envelope of one parabola for each column that has a source.
    int count = 0;
    for (int x = 0; x < width; ++x) {
      if (row[x] >= kFar) continue;
      heights_[x] = double{row[x]} * row[x] + static_cast<double>(x) * x;
      double start = -std::numeric_limits<double>::infinity();
      for (; count > 0; --count) {
        const int last = sites_[count - 1];
        start = (heights_[x] - heights_[last]) / (2 * (x - last));
        if (start > bounds_[count - 1]) break;
      }
      sites_[count] = x;
      bounds_[count++] = start;
    }
    for (int x = 0, piece = 0; x < width && count > 0; ++x) {
      while (piece + 1 < count && bounds_[piece + 1] < x) ++piece;
      const int site = sites_[piece];
      row[x] =
          static_cast<float>(std::sqrt(heights_[site] + static_cast<double>(x) * (x - 2 * site)));
    }
  }
}

}  // namespace telemesh
