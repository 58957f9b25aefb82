#include "telemesh/geometry/surface.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace telemesh {

void count_crossings(const Signs& signs, Executor& executor, std::vector<std::uint32_t>& starts) {
  const auto planes = static_cast<std::size_t>(signs.grid().size.y());
  assign_reused(starts, planes + 1, 0U);
  executor.for_each_range(planes, 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) {
      std::uint32_t count = 0;
      for_each_word_of_crossed_edges(
          signs, static_cast<int>(y),
          [&](std::uint64_t edges, int, int, int) { count += std::popcount(edges); });
      starts[y + 1] = count;
    }
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
}

void CrossingFinder::find(std::span<const float> field, float level, Executor& executor,
                          Surface& surface) {
  const Grid& grid = surface.grid();
  count_crossings(surface.signs, executor, starts_);
  resize_reused(surface.crossings, starts_.back());
  const std::array<std::size_t, 3> strides = {1, grid.index(0, 1, 0), grid.index(0, 0, 1)};
  executor.for_each_range(starts_.size() - 1, 8, [&](std::size_t begin, std::size_t end) {
    // The field is seldom in the cache. Its nodes are asked for a batch ahead of their use.
    std::array<std::array<const float*, 2>, 128> ends{};
    std::size_t count = 0;
    float* out = surface.crossings.data() + starts_[begin];
    const auto interpolate = [&] {
      for (const auto [lower, upper] : std::span(ends).first(std::exchange(count, 0))) {
        const float low = *lower - level;
        const float high = *upper - level;
        const float share = (low > 0) != (high > 0) ? low / (low - high) : 0.5F;
        *out++ = std::clamp(share, Surface::kCornerMargin, 1 - Surface::kCornerMargin);
      }
    };
    for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
      for_each_crossed_edge(surface.signs, y, [&](int x, int z, int axis) {
        const float* const node = &field[grid.index(x, y, z)];
        __builtin_prefetch(node + strides[axis]);
        ends[count++] = {node, node + strides[axis]};
        if (count == ends.size()) interpolate();
      });
    }
    interpolate();
  });
}

Surface extract_surface(const Grid& grid, std::span<const float> field, float level) {
  Surface surface;
  surface.signs.reset(grid);
  for (int y = 0; y < grid.size.y(); ++y) {
    for (int z = 0; z < grid.size.z(); ++z) {
      for (int x = 0; x < grid.size.x(); ++x) {
        if (field[grid.index(x, y, z)] > level) surface.signs.set(x, y, z, true);
      }
    }
  }
  surface.signs.clear_border();
  CrossingFinder().find(field, level, serial_executor(), surface);
  return surface;
}

}  // namespace telemesh
