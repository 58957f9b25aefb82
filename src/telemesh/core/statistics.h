#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace telemesh {

/// The value below which `share` of `values` lie, by nearest rank. `values` must not be empty.
template <typename T>
T quantile(std::vector<T> values, double share) {
  const auto rank = std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, values.begin() + rank);
  return values[static_cast<std::size_t>(rank)];
}

template <typename T>
T median(std::vector<T> values) {
  return quantile(std::move(values), 0.5);
}

}  // namespace telemesh
