#include "telemesh/reconstruction/field_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/reconstruction/field_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "telemesh/reconstruction/simd_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

void recur(float* values, const float* previous, const float* decay, int count) {
  const Floats d;
  const auto trace = hn::Set(d, 1e-18F);
  for (int i = 0; i < count; i += static_cast<int>(hn::Lanes(d))) {
    const auto own = hn::LoadU(d, values + i) + trace;
    hn::StoreU(hn::MulAdd(hn::LoadU(d, decay + i), hn::LoadU(d, previous + i), own), d, values + i);
  }
}

void recur_back(float* values, const float* previous, const float* decay, float scale, int count) {
  const Floats d;
  for (int i = 0; i < count; i += static_cast<int>(hn::Lanes(d))) {
    const auto sum =
        hn::NegMulAdd(hn::Set(d, scale), hn::LoadU(d, values + i), hn::LoadU(d, previous + i));
    hn::StoreU(hn::LoadU(d, decay + i) * sum, d, values + i);
  }
}

void deinterleave(const float* pairs, int count, float* first, float* second) {
  const Floats d;
  for (std::ptrdiff_t i = 0; i < count; i += static_cast<int>(hn::Lanes(d))) {
    hn::Vec<Floats> a;
    hn::Vec<Floats> b;
    hn::LoadInterleaved2(d, pairs + 2 * i, a, b);
    hn::StoreU(a, d, first + i);
    hn::StoreU(b, d, second + i);
  }
}

void mark_above(const float* values, int count, float level, std::uint64_t* bits) {
  const Floats d;
  for (int first = 0; first < count; first += 32) {
    std::uint64_t marks = 0;
    HWY_UNROLL(4)
    for (int i = 0; i < 32; i += static_cast<int>(hn::Lanes(d))) {
      marks |= std::uint64_t{bits_of(hn::LoadU(d, values + first + i) > hn::Set(d, level))} << i;
    }
    bits[first / 64] |= marks << (first % 64);
  }
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(recur);
HWY_EXPORT(recur_back);
HWY_EXPORT(deinterleave);
HWY_EXPORT(mark_above);

void recur(float* values, const float* previous, const float* decay, int count) {
  HWY_DYNAMIC_DISPATCH(recur)(values, previous, decay, count);
}

void recur_back(float* values, const float* previous, const float* decay, float scale, int count) {
  HWY_DYNAMIC_DISPATCH(recur_back)(values, previous, decay, scale, count);
}

void deinterleave(const float* pairs, int count, float* first, float* second) {
  HWY_DYNAMIC_DISPATCH(deinterleave)(pairs, count, first, second);
}

void mark_above(const float* values, int count, float level, std::uint64_t* bits) {
  HWY_DYNAMIC_DISPATCH(mark_above)(values, count, level, bits);
}

}  // namespace telemesh
#endif
