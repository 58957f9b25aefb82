#include "telemesh/reconstruction/splatting.h"

#include <algorithm>
#include <utility>

#include "telemesh/reconstruction/fourier_integration.h"

namespace telemesh {
namespace {

/// `weight(distance, is_density)`.
template <typename Weight>
SplatTable tabulate(Weight weight) {
  SplatTable table;
  for (int step = 0; step < SplatTable::kSteps; ++step) {
    for (int i = 0; i < 16; ++i) {
      const int node = i / 4 - 1;
      const float place = (static_cast<float>(step) + 0.5F) / SplatTable::kSteps;
      table.weights[step][i] = weight(std::abs(place - static_cast<float>(node)), i % 4 == 3);
    }
  }
  return table;
}

}  // namespace

SplatShape SplatShape::gaussian(float sigma, float density_sigma, float density_floor) {
  return {tabulate([&](float distance, bool is_density) {
            return std::exp(-std::pow(distance / (is_density ? density_sigma : sigma), 2.0F));
          }),
          density_floor};
}

SplatShape SplatShape::nearest_node() {
  return {tabulate([](float distance, bool) { return distance < 0.5F ? 1.0F : 0.0F; }), 1e-6F};
}

void Splatter::Window::fit(const Grid& grid) {
  const Eigen::Vector2i size(grid.size.x(), grid.size.z());
  if (size == size_) return;
  size_ = size;
  // The odd spare row keeps the planes from falling on the same cache sets.
  plane_floats_ = static_cast<std::size_t>(size.x()) * (size.y() + 2) + 80;
  sums_.resize(16 * plane_floats_);
  planes_.resize(10 * plane_floats_);
  std::ranges::fill(sums_.span(), 0);
  std::ranges::fill(planes_.span(), 0);
  written_ = {};
}

float* Splatter::Window::sums(int y) {
  return sums_.data() + static_cast<std::size_t>((y + 8) % 4) * 4 * plane_floats_;
}

float* Splatter::Window::plane(int y, int channel) {
  return planes_.data() + static_cast<std::size_t>((y + 9) % 3 * 3 + channel) * plane_floats_ +
         size_.x() + 16;
}

void Splatter::Window::finish_plane(int y, const PixelRect& reach, float density_floor) {
  const auto offset = [&](const PixelRect& rect, int row) {
    return static_cast<std::size_t>(rect.y + row) * size_.x() + rect.x;
  };
  const PixelRect stale = std::exchange(written_[(y + 9) % 3], reach);
  for (int channel = 0; channel < 3; ++channel) {
    for (int row = 0; row < stale.height; ++row) {
      std::fill_n(plane(y, channel) + offset(stale, row), stale.width, 0);
    }
  }
  for (int row = 0; row < reach.height; ++row) {
    const std::size_t at = offset(reach, row);
    normalize_row(sums(y) + 4 * at, reach.width, density_floor,
                  {plane(y, 0) + at, plane(y, 1) + at, plane(y, 2) + at});
  }
}

void Splatter::Window::sweep(const LayeredPoints& points, const SplatShape& shape, int begin,
                             int end, FunctionRef<void(int)> visit) {
  fit(points.grid());
  // A layer reaches the plane below it and two above. The planes beyond [begin, end) get only part
  // of their sums; finishing them too leaves every sum at zero for the next sweep.
  for (int y = begin - 3; y < end + 3; ++y) {
    if (y < end) {
      const std::span<const GridPoint> layer = points.layer(y + 1);
      splat_points(layer.data(), layer.size(), shape.table,
                   {sums(y), sums(y + 1), sums(y + 2), sums(y + 3)}, size_.x());
    }
    finish_plane(y, points.reach(y), shape.density_floor);
    if (y >= begin && y < end) visit(y);
  }
}

void Splatter::Window::subtract(const LayeredPoints& points, const PairSplatTable& table,
                                float density_floor, int begin, int end, Field& field) {
  fit(points.grid());
  for (int y = begin - 3; y < end + 3; ++y) {
    if (y < end) {
      const std::span<const GridPoint> layer = points.layer(y + 1);
      splat_pairs(layer.data(), layer.size(), table,
                  {sums(y), sums(y + 1), sums(y + 2), sums(y + 3)}, size_.x());
    }
    const PixelRect rect = points.reach(y);
    for (int z = rect.y; z < rect.y + rect.height; ++z) {
      float* const pairs = sums(y) + 2 * (std::ptrdiff_t{z} * size_.x() + rect.x);
      if (y >= begin && y < end) {
        subtract_normalized(pairs, rect.width, density_floor, field.row(y, z) + rect.x);
      } else {
        std::fill_n(pairs, 2 * rect.width, 0);
      }
    }
  }
}

void Splatter::for_each_piece(const LayeredPoints& points, Executor& executor,
                              FunctionRef<void(Window&, int, int)> work) {
  // Pieces repeat a few layers at their ends, so there are no more than there are threads.
  const auto pieces =
      static_cast<std::size_t>(std::min(executor.concurrency(), points.grid().size.y() / 16));
  if (windows_.size() < pieces) windows_.resize(pieces);
  executor.for_each(pieces, [&](std::size_t piece) {
    work(windows_[piece], points.first_plane(piece, pieces), points.first_plane(piece + 1, pieces));
  });
}

void Splatter::splat_divergence(const LayeredPoints& points, const SplatShape& shape,
                                Executor& executor, Field& divergence) {
  const Grid& grid = points.grid();
  divergence.reset(grid);
  resize_reused(support_, grid.size.y());
  const Eigen::Vector3f weights = -0.5F * axis_weights(grid);
  const int width = grid.size.x();
  for_each_piece(points, executor, [&](Window& window, int begin, int end) {
    window.sweep(points, shape, begin - 1, end + 1, [&](int above) {
      const int y = above - 1;
      if (y < begin) return;
      const PixelRect reach =
          enclosing(points.reach(y), enclosing(points.reach(y - 1), points.reach(y + 1)));
      const PixelRect rect = support_[y] = widened(reach, 1, width, grid.size.z());
      const std::array<const float*, 3> before = {window.plane(y, 0) - 1, window.plane(y - 1, 1),
                                                  window.plane(y, 2) - width};
      const std::array<const float*, 3> after = {window.plane(y, 0) + 1, window.plane(y + 1, 1),
                                                 window.plane(y, 2) + width};
      for (int z = rect.y; z < rect.y + rect.height; ++z) {
        const std::ptrdiff_t at = std::ptrdiff_t{z} * width + rect.x;
        sum_differences({before[0] + at, before[1] + at, before[2] + at},
                        {after[0] + at, after[1] + at, after[2] + at},
                        {weights.x(), weights.y(), weights.z()}, rect.width,
                        divergence.row(y, z) + rect.x);
      }
    });
  });
}

void Splatter::subtract_splatted(const LayeredPoints& points, const SplatShape& shape,
                                 Executor& executor, Field& field) {
  const PairSplatTable table(shape.table);
  for_each_piece(points, executor, [&](Window& window, int begin, int end) {
    window.subtract(points, table, shape.density_floor, begin, end, field);
  });
}

}  // namespace telemesh
