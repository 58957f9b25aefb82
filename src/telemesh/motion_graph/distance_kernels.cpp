#include "telemesh/motion_graph/distance_kernels.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/motion_graph/distance_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE void distances_to_lanes(const float* a, const float* b, std::size_t joints,
                                   float least_joints, float* distances_m) {
  const hn::CappedTag<float, kFramesInBlock> d;
  const auto own = [&](std::size_t f) HWY_ATTR { return hn::Set(d, a[f]); };
  const auto other = [&](std::size_t f) HWY_ATTR { return hn::LoadU(d, b + f * kFramesInBlock); };
  const auto zero = hn::Zero(d);
  auto count = zero;
  auto ax = zero;
  auto az = zero;
  auto bx = zero;
  auto bz = zero;
  auto cosine = zero;
  auto sine = zero;
  for (std::size_t f = 0; f < 4 * joints; f += 4) {
    if (a[f + 3] == 0) continue;
    count = count + other(f + 3);
    ax = hn::MulAdd(own(f), other(f + 3), ax);
    az = hn::MulAdd(own(f + 2), other(f + 3), az);
    bx = bx + other(f);
    bz = bz + other(f + 2);
    cosine = cosine + hn::MulAdd(own(f), other(f), own(f + 2) * other(f + 2));
    sine = sine + hn::NegMulAdd(own(f), other(f + 2), own(f + 2) * other(f));
  }
  const auto share = hn::Set(d, 1) / hn::Max(count, hn::Set(d, 1));
  cosine = cosine - share * (ax * bx + az * bz) + hn::Set(d, 1e-12F);
  sine = sine - share * (az * bx - ax * bz);
  const auto scale = hn::Set(d, 1) / hn::Sqrt(cosine * cosine + sine * sine + hn::Set(d, 1e-30F));
  cosine = cosine * scale;
  sine = sine * scale;

  // From the other frame's feature `f` and that at `z` to this one's, turned and shifted.
  const auto squared_gap = [&](std::size_t f, std::size_t z, auto shift_x, auto shift_z) HWY_ATTR {
    const auto dx = hn::MulAdd(cosine, own(f), hn::MulAdd(sine, own(z), shift_x - other(f)));
    const auto dz = hn::MulAdd(cosine, own(z), hn::NegMulAdd(sine, own(f), shift_z - other(z)));
    return hn::MulAdd(dx, dx, dz * dz);
  };
  const auto shift_x = share * (bx - cosine * ax - sine * az);
  const auto shift_z = share * (bz - cosine * az + sine * ax);
  auto sum = zero;
  for (std::size_t f = 0; f < 4 * joints; f += 4) {
    if (a[f + 3] == 0) continue;
    const auto dy = own(f + 1) - other(f + 1);
    const auto squared = hn::MulAdd(dy, dy, squared_gap(f, f + 2, shift_x, shift_z));
    sum = hn::MulAdd(hn::Sqrt(squared), other(f + 3), sum);
  }
  const std::size_t travel = 4 * joints;
  const auto rise = own(travel + 1) - other(travel + 1);
  const auto distance =
      share * sum + hn::Sqrt(hn::MulAdd(rise, rise, squared_gap(travel, travel + 2, zero, zero))) +
      hn::Abs(own(travel + 3) - other(travel + 3));
  hn::StoreU(hn::IfThenElse(count < hn::Set(d, least_joints),
                            hn::Set(d, std::numeric_limits<float>::infinity()), distance),
             d, distances_m);
}

void distances_to_blocks(const float* frame, const float* blocks, std::size_t block_count,
                         std::size_t joints, float least_joints, float* distances_m) {
  const std::size_t lanes = hn::Lanes(hn::CappedTag<float, kFramesInBlock>());
  for (std::size_t block = 0; block < block_count; ++block) {
    for (std::size_t lane = 0; lane < kFramesInBlock; lane += lanes) {
      distances_to_lanes(frame, blocks + block * features_of(joints) * kFramesInBlock + lane,
                         joints, least_joints, distances_m + block * kFramesInBlock + lane);
    }
  }
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(distances_to_blocks);

void distances_to_blocks(const float* frame, const float* blocks, std::size_t block_count,
                         std::size_t joints, float least_joints, float* distances_m) {
  HWY_DYNAMIC_DISPATCH(distances_to_blocks)
  (frame, blocks, block_count, joints, least_joints, distances_m);
}

}  // namespace telemesh
#endif
