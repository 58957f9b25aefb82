#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "telemesh/core/buffers.h"

namespace telemesh {

/// Union-find. A set is named by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count = 0) { reset(count); }

  /// Starts again with `count` sets of one member each, keeping the memory.
  void reset(std::size_t count) {
    resize_reused(parents_, count);
    std::iota(parents_.begin(), parents_.end(), 0U);
  }

  std::uint32_t find(std::uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void join(std::uint32_t a, std::uint32_t b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace telemesh
