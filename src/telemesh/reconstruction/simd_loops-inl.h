// Included once for each instruction set, by the files of vector kernels.
#if defined(TELEMESH_SIMD_LOOPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TELEMESH_SIMD_LOOPS_INL_H
#undef TELEMESH_SIMD_LOOPS_INL_H
#else
#define TELEMESH_SIMD_LOOPS_INL_H
#endif

#include <hwy/highway.h>

#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Floats in a full vector, or in 16 lanes if it has more. Rows of a grid are multiples of this.
using Floats = hn::CappedTag<float, 16>;

/// One bit for each lane of `Floats`, the first lane in the lowest.
HWY_INLINE std::uint32_t bits_of(hn::Mask<Floats> mask) {
  std::uint8_t bytes[8] = {};  // NOLINT(modernize-avoid-c-arrays): what StoreMaskBits takes
  hn::StoreMaskBits(Floats(), mask, bytes);
  return bytes[0] | (std::uint32_t{bytes[1]} << 8);
}

/// Calls `body(tag, i)` to cover [0, count). The last vector may overlap the one before it, so the
/// body must not read what it writes. A short count goes one lane at a time.
template <class Body>
HWY_INLINE void for_each_vector(int count, const Body& body) {
  const Floats d;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  if (count < lanes) {
    for (int i = 0; i < count; ++i) body(hn::CappedTag<float, 1>(), i);
    return;
  }
  for (int i = 0; i < count; i += lanes) body(d, HWY_MIN(i, count - lanes));
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
