#include "telemesh/reconstruction/splat_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/reconstruction/splat_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "telemesh/reconstruction/simd_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

/// Lanes `first` onwards of four floats repeated without end.
HWY_INLINE hn::Vec<Floats> repeat_four(const float* four, [[maybe_unused]] std::size_t first) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Floats(), four[first % 4]);
#else
  return hn::LoadDup128(Floats(), four);
#endif
}

void splat_points(const GridPoint* points, std::size_t count, const SplatTable& table,
                  const std::array<float*, 4>& planes, int nodes_per_row) {
  const Floats d;
  const std::size_t row_floats = 4 * static_cast<std::size_t>(nodes_per_row);
  const std::array<float*, 4> own_planes = planes;
  for (const GridPoint* point = points; point != points + count; ++point) {
    const auto steps_x = static_cast<std::size_t>(static_cast<int>(point->x * SplatTable::kSteps));
    const auto steps_y = static_cast<std::size_t>(static_cast<int>(point->y * SplatTable::kSteps));
    const auto steps_z = static_cast<std::size_t>(static_cast<int>(point->z * SplatTable::kSteps));
    const float* along_x = table.weights[steps_x % SplatTable::kSteps].data();
    const float* along_y = table.weights[steps_y % SplatTable::kSteps].data();
    const float* along_z = table.weights[steps_z % SplatTable::kSteps].data();
    const std::size_t corner =
        (steps_z / SplatTable::kSteps - 1) * row_floats + 4 * (steps_x / SplatTable::kSteps - 1);
    alignas(16) const std::array<float, 4> value = point->value;
    for (std::size_t lane = 0; lane < 16; lane += hn::Lanes(d)) {
      const auto row = hn::Load(d, along_x + lane) * repeat_four(value.data(), lane);
      const auto y0 = repeat_four(along_y, lane);
      const auto y1 = repeat_four(along_y + 4, lane);
      const auto y2 = repeat_four(along_y + 8, lane);
      const auto y3 = repeat_four(along_y + 12, lane);
      HWY_UNROLL(4)
      for (std::size_t k = 0; k < 4; ++k) {
        const auto patch = row * repeat_four(along_z + 4 * k, lane);
        const std::size_t at = corner + k * row_floats + lane;
        hn::StoreU(hn::MulAdd(patch, y0, hn::LoadU(d, own_planes[0] + at)), d, own_planes[0] + at);
        hn::StoreU(hn::MulAdd(patch, y1, hn::LoadU(d, own_planes[1] + at)), d, own_planes[1] + at);
        hn::StoreU(hn::MulAdd(patch, y2, hn::LoadU(d, own_planes[2] + at)), d, own_planes[2] + at);
        hn::StoreU(hn::MulAdd(patch, y3, hn::LoadU(d, own_planes[3] + at)), d, own_planes[3] + at);
      }
    }
  }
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

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(splat_points);
HWY_EXPORT(normalize_row);

void splat_points(const GridPoint* points, std::size_t count, const SplatTable& table,
                  const std::array<float*, 4>& planes, int nodes_per_row) {
  HWY_DYNAMIC_DISPATCH(splat_points)(points, count, table, planes, nodes_per_row);
}

void normalize_row(float* sums, int count, float floor, const std::array<float*, 3>& out) {
  HWY_DYNAMIC_DISPATCH(normalize_row)(sums, count, floor, out);
}

}  // namespace telemesh
#endif
