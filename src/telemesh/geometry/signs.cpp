#include "telemesh/geometry/signs.h"

#include <algorithm>

namespace telemesh {

void Signs::clear_border() {
  const Eigen::Vector3i last = grid_.size.array() - 1;
  for (int y = 0; y <= last.y(); ++y) {
    for (int z = 0; z <= last.z(); ++z) {
      if (y == 0 || z == 0 || y == last.y() || z == last.z()) {
        std::fill_n(row(y, z), words_per_row_, 0);
      } else {
        set(0, y, z, false);
        set(last.x(), y, z, false);
      }
    }
  }
}

}  // namespace telemesh
