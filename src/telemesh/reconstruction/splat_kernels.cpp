#include "telemesh/reconstruction/splat_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/reconstruction/splat_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "telemesh/reconstruction/simd_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

/// Lanes `first` onwards of four floats repeated without end.
template <class D>
HWY_INLINE hn::Vec<D> repeat_four(D d, const float* four, [[maybe_unused]] std::size_t first) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(d, four[first % 4]);
#else
  return hn::LoadDup128(d, four);
#endif
}

/// Lanes `first` onwards of what a point adds to each node of a row.
template <std::size_t Channels, class D>
HWY_INLINE hn::Vec<D> value_of(D d, const GridPoint& point, std::size_t first) {
  if constexpr (Channels == 4) {
    alignas(16) const std::array<float, 4> value = point.value;
    return repeat_four(d, value.data(), first);
  } else {
    const auto weight = hn::Set(d, point.value[3]);
    return first % 2 == 0 ? hn::OddEven(weight, hn::Set(d, point.value[0])) : weight;
  }
}

/// Into `Channels` sums for each node. `x_weights` has those of four nodes for each step.
template <std::size_t Channels, typename XWeights>
HWY_INLINE void splat(const GridPoint* points, std::size_t count, const XWeights& x_weights,
                      const SplatTable& table, const std::array<float*, 4>& planes,
                      int nodes_per_row) {
  const hn::CappedTag<float, 4 * Channels> d;
  const std::size_t row_floats = Channels * static_cast<std::size_t>(nodes_per_row);
  const std::array<float*, 4> own_planes = planes;
  for (const GridPoint* point = points; point != points + count; ++point) {
    const auto steps_x = static_cast<std::size_t>(static_cast<int>(point->x * SplatTable::kSteps));
    const auto steps_y = static_cast<std::size_t>(static_cast<int>(point->y * SplatTable::kSteps));
    const auto steps_z = static_cast<std::size_t>(static_cast<int>(point->z * SplatTable::kSteps));
    const float* along_x = x_weights[steps_x % SplatTable::kSteps].data();
    const float* along_y = table.weights[steps_y % SplatTable::kSteps].data();
    const float* along_z = table.weights[steps_z % SplatTable::kSteps].data();
    const std::size_t corner = (steps_z / SplatTable::kSteps - 1) * row_floats +
                               Channels * (steps_x / SplatTable::kSteps - 1);
    for (std::size_t lane = 0; lane < 4 * Channels; lane += hn::Lanes(d)) {
      const auto row = hn::Load(d, along_x + lane) * value_of<Channels>(d, *point, lane);
      const auto y0 = repeat_four(d, along_y, lane);
      const auto y1 = repeat_four(d, along_y + 4, lane);
      const auto y2 = repeat_four(d, along_y + 8, lane);
      const auto y3 = repeat_four(d, along_y + 12, lane);
      HWY_UNROLL(4)
      for (std::size_t k = 0; k < 4; ++k) {
        const auto patch = row * repeat_four(d, along_z + 4 * k, lane);
        const std::size_t at = corner + k * row_floats + lane;
        hn::StoreU(hn::MulAdd(patch, y0, hn::LoadU(d, own_planes[0] + at)), d, own_planes[0] + at);
        hn::StoreU(hn::MulAdd(patch, y1, hn::LoadU(d, own_planes[1] + at)), d, own_planes[1] + at);
        hn::StoreU(hn::MulAdd(patch, y2, hn::LoadU(d, own_planes[2] + at)), d, own_planes[2] + at);
        hn::StoreU(hn::MulAdd(patch, y3, hn::LoadU(d, own_planes[3] + at)), d, own_planes[3] + at);
      }
    }
  }
}

void splat_points(const GridPoint* points, std::size_t count, const SplatTable& table,
                  const std::array<float*, 4>& planes, int nodes_per_row) {
  splat<4>(points, count, table.weights, table, planes, nodes_per_row);
}

void splat_pairs(const GridPoint* points, std::size_t count, const PairSplatTable& table,
                 const std::array<float*, 4>& planes, int nodes_per_row) {
  splat<2>(points, count, table.along_x, table.across, planes, nodes_per_row);
}

void normalize_row(float* sums, int count, float floor, const std::array<float*, 3>& out) {
  const Floats d;
  const std::size_t lanes = hn::Lanes(d);
  for (std::size_t x = 0; x < static_cast<std::size_t>(count); x += lanes) {
    hn::Vec<Floats> a;
    hn::Vec<Floats> b;
    hn::Vec<Floats> c;
    hn::Vec<Floats> density;
    hn::LoadInterleaved4(d, sums + 4 * x, a, b, c, density);
    const auto scale = hn::Set(d, 1) / (density + hn::Set(d, floor));
    hn::StoreU(a * scale, d, out[0] + x);
    hn::StoreU(b * scale, d, out[1] + x);
    hn::StoreU(c * scale, d, out[2] + x);
    for (std::size_t i = 0; i < 4; ++i) hn::StoreU(hn::Zero(d), d, sums + 4 * x + i * lanes);
  }
}

void subtract_normalized(float* sums, int count, float floor, float* values) {
  const Floats d;
  const std::size_t lanes = hn::Lanes(d);
  for (std::size_t x = 0; x < static_cast<std::size_t>(count); x += lanes) {
    hn::Vec<Floats> sum;
    hn::Vec<Floats> density;
    hn::LoadInterleaved2(d, sums + 2 * x, sum, density);
    hn::StoreU(hn::LoadU(d, values + x) - sum / (density + hn::Set(d, floor)), d, values + x);
    for (std::size_t i = 0; i < 2; ++i) hn::StoreU(hn::Zero(d), d, sums + 2 * x + i * lanes);
  }
}

void sum_differences(const std::array<const float*, 3>& before,
                     const std::array<const float*, 3>& after, const std::array<float, 3>& weights,
                     int count, float* out) {
  for_each_vector(count, [=](auto d, int x) HWY_ATTR {
    const auto term = [&](std::size_t axis) HWY_ATTR {
      return hn::Set(d, weights[axis]) *
             (hn::LoadU(d, after[axis] + x) - hn::LoadU(d, before[axis] + x));
    };
    hn::StoreU(term(0) + term(1) + term(2), d, out + x);
  });
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(splat_points);
HWY_EXPORT(normalize_row);
HWY_EXPORT(splat_pairs);
HWY_EXPORT(subtract_normalized);
HWY_EXPORT(sum_differences);

PairSplatTable::PairSplatTable(const SplatTable& table) {
  for (std::size_t step = 0; step < along_x.size(); ++step) {
    for (std::size_t i = 0; i < 16; ++i) {
      const float weight = table.weights[step][i / 4 * 4 + i % 2 * 3];
      across.weights[step][i] = along_x[step][i / 4 * 2 + i % 2] = weight;
    }
  }
}

void splat_points(const GridPoint* points, std::size_t count, const SplatTable& table,
                  const std::array<float*, 4>& planes, int nodes_per_row) {
  HWY_DYNAMIC_DISPATCH(splat_points)(points, count, table, planes, nodes_per_row);
}

void normalize_row(float* sums, int count, float floor, const std::array<float*, 3>& out) {
  HWY_DYNAMIC_DISPATCH(normalize_row)(sums, count, floor, out);
}

void splat_pairs(const GridPoint* points, std::size_t count, const PairSplatTable& table,
                 const std::array<float*, 4>& planes, int nodes_per_row) {
  HWY_DYNAMIC_DISPATCH(splat_pairs)(points, count, table, planes, nodes_per_row);
}

void subtract_normalized(float* sums, int count, float floor, float* values) {
  HWY_DYNAMIC_DISPATCH(subtract_normalized)(sums, count, floor, values);
}

void sum_differences(const std::array<const float*, 3>& before,
                     const std::array<const float*, 3>& after, const std::array<float, 3>& weights,
                     int count, float* out) {
  HWY_DYNAMIC_DISPATCH(sum_differences)(before, after, weights, count, out);
}

}  // namespace telemesh
#endif
