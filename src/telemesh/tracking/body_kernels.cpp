#include "telemesh/tracking/body_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/tracking/body_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "telemesh/reconstruction/simd_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

void match_to_pill(const std::array<const float*, 6>& columns, std::size_t count,
                   const std::array<float, 4>& from, const std::array<float, 4>& to, int pill,
                   float* misfits_m, int* pills) {
  // A normal at right angles to the pill's counts as this much distance.
  constexpr float kSidewaysM = 0.025F;
  const std::array<float, 4> step = {to[0] - from[0], to[1] - from[1], to[2] - from[2],
                                     to[3] - from[3]};
  const float per_length = 1 / (step[0] * step[0] + step[1] * step[1] + step[2] * step[2] + 1e-9F);
  // Doing a point twice changes nothing.
  for_each_vector(static_cast<int>(count), [&](auto d, int i) HWY_ATTR {
    const auto column = [&](std::size_t c) HWY_ATTR { return hn::LoadU(d, columns[c] + i); };
    const auto all = [&](float value) HWY_ATTR { return hn::Set(d, value); };
    auto x = column(0) - all(from[0]);
    auto y = column(1) - all(from[1]);
    auto z = column(2) - all(from[2]);
    const auto along = hn::Min(
        hn::Max((x * all(step[0]) + y * all(step[1]) + z * all(step[2])) * all(per_length), all(0)),
        all(1));
    x = x - along * all(step[0]);
    y = y - along * all(step[1]);
    z = z - along * all(step[2]);
    const auto distance = hn::Sqrt(x * x + y * y + z * z + all(1e-12F));
    const auto facing = (x * column(3) + y * column(4) + z * column(5)) / distance;
    const auto misfit =
        distance - all(from[3]) - along * all(step[3]) + all(kSidewaysM) * (all(1) - facing);
    const auto least = hn::LoadU(d, misfits_m + i);
    const hn::RebindToSigned<decltype(d)> whole;
    hn::StoreU(hn::Min(misfit, least), d, misfits_m + i);
    hn::StoreU(hn::IfThenElse(hn::RebindMask(whole, misfit < least), hn::Set(whole, pill),
                              hn::LoadU(whole, pills + i)),
               whole, pills + i);
  });
}

float sum_of_nearness(const float* misfits_m, std::size_t count, float reach_m) {
  const Floats d;
  const float scale = 1 / (reach_m * reach_m);
  auto sums = hn::Zero(d);
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    const auto misfit = hn::LoadU(d, misfits_m + i);
    sums = sums + hn::Max(hn::Set(d, 1) - misfit * misfit * hn::Set(d, scale), hn::Zero(d));
  }
  float sum = hn::GetLane(hn::SumOfLanes(d, sums));
  for (; i < count; ++i) sum += HWY_MAX(1 - misfits_m[i] * misfits_m[i] * scale, 0.0F);
  return sum;
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(match_to_pill);
HWY_EXPORT(sum_of_nearness);

void match_to_pill(const std::array<const float*, 6>& columns, std::size_t count,
                   const std::array<float, 4>& from, const std::array<float, 4>& to, int pill,
                   float* misfits_m, int* pills) {
  HWY_DYNAMIC_DISPATCH(match_to_pill)(columns, count, from, to, pill, misfits_m, pills);
}

float sum_of_nearness(const float* misfits_m, std::size_t count, float reach_m) {
  return HWY_DYNAMIC_DISPATCH(sum_of_nearness)(misfits_m, count, reach_m);
}

}  // namespace telemesh
#endif
