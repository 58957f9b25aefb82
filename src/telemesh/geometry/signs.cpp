#include "telemesh/geometry/signs.h"

#include <algorithm>

namespace telemesh {

Signs::Rows Signs::rows_near_inside(int y) const {
  const std::uint64_t* const lower = words_.data() + word_index(y, 0);
  const std::uint64_t* const upper = words_.data() + word_index(y + 1, 0);
  int first = 0;
  int last = grid_.size.z() * words_per_row_ - 1;
  while (first <= last && (lower[first] | upper[first]) == 0) ++first;
  if (first > last) return {};
  while ((lower[last] | upper[last]) == 0) --last;
  return {std::max(first / words_per_row_ - 1, 0),
          std::min(last / words_per_row_ + 1, grid_.size.z() - 1)};
}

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
