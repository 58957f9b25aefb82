#include "telemesh/reconstruction/fourier_integration.h"

#include <algorithm>
#include <atomic>
#include <numbers>
#include <utility>

#include "telemesh/reconstruction/field_kernels.h"

namespace telemesh {
namespace {

constexpr int kRowsInBatch = 8;
constexpr int kFloatsInColumn = 1024;

/// A pair's spectrum takes the place of its two planes: low kx in the lower, high kx in the upper.
float* spectrum(Field& field, int y, std::size_t index) {
  const std::size_t plane = field.grid().index(0, 1, 0);
  return index < plane ? field.row(y, 0) + index
                       : field.row(field.grid().size.y() - 1 - y, 0) + (index - plane);
}

}  // namespace

void FourierIntegrator::plan(const Grid& grid, int threads) {
  if (grid.size == grid_.size && grid.voxel_size_m == grid_.voxel_size_m &&
      std::ssize(scratch_) == threads) {
    return;
  }
  grid_ = grid;
  const int nx = grid.size.x();
  const int nz = grid.size.z();
  // Not a power of two, or a column would fall on a few cache sets.
  pitch_ = nx + 4;
  using enum FftBatch::Direction;
  forward_x_ = FftBatch(nx, kRowsInBatch, {1, nx}, {1, pitch_}, kForward);
  forward_z_ = FftBatch(nz, nx / 2, {pitch_, 1}, {1, nz}, kForward);
  inverse_z_ = FftBatch(nz, nx / 2, {1, nz}, {pitch_, 1}, kInverse);
  inverse_x_ = FftBatch(nx, kRowsInBatch, {1, pitch_}, {1, nx}, kInverse);
  scratch_.resize(threads);
  for (Scratch& scratch : scratch_) {
    scratch.rows.resize(std::size_t{2} * kRowsInBatch * nx);
    scratch.plane.resize(std::size_t{2} * pitch_ * nz);
  }

  const Eigen::Vector3d weights = axis_weights(grid).cast<double>();
  const auto stencil = [](int k, int n) { return 2 - 2 * std::cos(2 * std::numbers::pi * k / n); };
  decay_.resize(std::size_t{2} * nx * nz);
  float* out = decay_.data();
  for (int kx = 0; kx < nx; ++kx) {
    for (int kz = 0; kz < nz; ++kz) {
      // The root below 1 of d + 1 / d = 2 + lambda. The plane's mean has none, and is done apart.
      const double lambda = weights.x() * stencil(kx, nx) + weights.z() * stencil(kz, nz);
      const double decay = 1 + lambda / 2 - std::sqrt(lambda + lambda * lambda / 4);
      out = std::fill_n(out, 2, kx + kz == 0 ? 0.0F : static_cast<float>(decay));
    }
  }
  middle_.resize(decay_.size());
  means_.resize(grid.size.y());
}

void FourierIntegrator::transform_pair(Field& field, std::span<const PixelRect> support, int y,
                                       Scratch& scratch) const {
  const int nx = grid_.size.x();
  const std::array<int, 2> planes = {y, grid_.size.y() - 1 - y};
  if (support[planes[0]].empty() && support[planes[1]].empty()) {
    for (const int plane : planes) std::fill_n(field.row(plane, 0), grid_.index(0, 1, 0), 0);
    return;
  }
  for (int first = 0; first < grid_.size.z(); first += kRowsInBatch) {
    bool is_empty = true;
    for (std::size_t part = 0; part < 2; ++part) {
      const PixelRect& rect = support[planes[part]];
      const int end = std::min(first + kRowsInBatch, rect.y + rect.height);
      for (int z = std::max(first, rect.y); z < end; ++z) {
        if (std::exchange(is_empty, false)) std::ranges::fill(scratch.rows.span(), 0);
        const float* from = field.row(planes[part], z);
        float* to = scratch.rows.data() + std::ptrdiff_t{2} * (z - first) * nx + part;
        for (std::ptrdiff_t x = rect.x; x < rect.x + rect.width; ++x) to[2 * x] = from[x];
      }
    }
    float* rows = scratch.plane.data() + std::ptrdiff_t{2} * first * pitch_;
    if (is_empty) {
      std::fill_n(rows, 2 * kRowsInBatch * pitch_, 0);
    } else {
      forward_x_.run(scratch.rows.data(), rows);
    }
  }
  forward_z_.run(scratch.plane.data(), field.row(planes[0], 0));
  forward_z_.run(scratch.plane.data() + nx, field.row(planes[1], 0));
}

void FourierIntegrator::restore_pair(Field& field, int y, Scratch& scratch) const {
  const int nx = grid_.size.x();
  const int mirror = grid_.size.y() - 1 - y;
  inverse_z_.run(field.row(y, 0), scratch.plane.data());
  inverse_z_.run(field.row(mirror, 0), scratch.plane.data() + nx);
  for (int first = 0; first < grid_.size.z(); first += kRowsInBatch) {
    inverse_x_.run(scratch.plane.data() + std::ptrdiff_t{2} * first * pitch_, scratch.rows.data());
    deinterleave(scratch.rows.data(), kRowsInBatch * nx, field.row(y, first),
                 field.row(mirror, first));
  }
}

void FourierIntegrator::join_halves(Field& field) {
  const std::size_t nx = grid_.size.x();
  const std::size_t nz = grid_.size.z();
  const int y = grid_.size.y() / 2 - 1;
  const std::size_t half = middle_.size() / 2;
  std::copy_n(spectrum(field, y, 0), half, middle_.data());
  std::copy_n(spectrum(field, y, half), half, middle_.data() + half);
  const float scale = 1 / static_cast<float>(nx * nz);
  for (std::size_t kx = 0; kx < nx; ++kx) {
    float* out = spectrum(field, y, 2 * kx * nz);
    const float* own = &middle_[2 * kx * nz];
    const float* decay = decay_.data() + 2 * kx * nz;
    // Swapping the two real planes of a pair turns its spectrum Z(k) into i * conj(Z(-k)).
    const float* opposite_row = &middle_[2 * ((nx - kx) % nx) * nz];
    for (std::size_t i = 0; i < 2 * nz; i += 2) {
      const float* opposite = opposite_row + (i == 0 ? 0 : 2 * nz - i);
      const float gain = -scale * decay[i] / (1 - decay[i] * decay[i]);
      out[i] = gain * (own[i] + decay[i] * opposite[1]);
      out[i + 1] = gain * (own[i + 1] + decay[i] * opposite[0]);
    }
  }
}

void FourierIntegrator::integrate_plane_means(Field& field) {
  double slope = 0;
  double value = 0;
  for (double& mean : means_) {
    slope += std::exchange(mean, value);
    value += slope;
  }
  // Where the top or the bottom of a body went unseen, the two ends of the grid would differ. Both
  // are outside, so a ramp makes them equal, as a periodic transform along y would.
  const int planes = grid_.size.y();
  const double scale = 1.0 / static_cast<double>(grid_.index(0, 1, 0));
  for (int y = 0; y < planes; ++y) {
    spectrum(field, std::min(y, planes - 1 - y), 0)[2 * y / planes] =
        static_cast<float>(scale * (means_[y] - value * y / planes));
  }
}

void FourierIntegrator::integrate(Field& field, std::span<const PixelRect> support,
                                  Executor& executor) {
  plan(field.grid(), executor.concurrency());
  const int planes = grid_.size.y();
  const int pairs = planes / 2;
  const auto for_each_pair = [&](auto work) {
    std::atomic<int> next = 0;
    executor.for_each(scratch_.size(), [&](std::size_t thread) {
      for (int y = next++; y < pairs; y = next++) work(y, scratch_[thread]);
    });
  };
  const auto for_each_column = [&](auto work) {
    executor.for_each(decay_.size() / kFloatsInColumn, [&](std::size_t column) {
      const std::size_t first = column * kFloatsInColumn;
      work([&](int y) { return spectrum(field, y, first); }, decay_.data() + first);
    });
  };

  for_each_pair([&](int y, Scratch& scratch) {
    transform_pair(field, support, y, scratch);
    means_[y] = spectrum(field, y, 0)[0];
    means_[planes - 1 - y] = spectrum(field, y, 0)[1];
  });
  for_each_column([&](auto at, const float* decay) {
    for (int y = 1; y < pairs; ++y) recur(at(y), at(y - 1), decay, kFloatsInColumn);
  });
  join_halves(field);
  const float scale = 1 / static_cast<float>(grid_.index(0, 1, 0));
  for_each_column([&](auto at, const float* decay) {
    for (int y = pairs - 2; y >= 0; --y)
      recur_back(at(y), at(y + 1), decay, scale, kFloatsInColumn);
  });
  integrate_plane_means(field);
  for_each_pair([&](int y, Scratch& scratch) { restore_pair(field, y, scratch); });
}

}  // namespace telemesh
