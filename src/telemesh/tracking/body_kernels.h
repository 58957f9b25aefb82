#pragma once

#include <array>
#include <cstddef>

// The vector kernels that match points to pills.

namespace telemesh {

/// Where a point's misfit to this pill is less than its `misfits_m`, stores that and `pill`.
/// `columns` are those of a BodyCloud, and the two balls are a centre and a radius.
void match_to_pill(const std::array<const float*, 6>& columns, std::size_t count,
                   const std::array<float, 4>& from, const std::array<float, 4>& to, int pill,
                   float* misfits_m, int* pills);

/// The sum of 1 - (misfit / reach)^2, where that is positive.
float sum_of_nearness(const float* misfits_m, std::size_t count, float reach_m);

}  // namespace telemesh
