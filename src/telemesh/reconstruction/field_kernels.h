#pragma once

#include <cstdint>

/// Vector kernels on runs of a field. Every count is a multiple of 32.
namespace telemesh {

/// values = values + decay * previous, elementwise. A trace is added that keeps a long decay
/// from reaching denormal numbers, which some processors handle a hundred times more slowly.
void recur(float* values, const float* previous, const float* decay, int count);

/// values = decay * (previous - scale * values), elementwise.
void recur_back(float* values, const float* previous, const float* decay, float scale, int count);

/// Splits `count` pairs of floats into their first and their second halves.
void deinterleave(const float* pairs, int count, float* first, float* second);

/// Sets one bit for each value above `level`, lowest bit first. `bits` starts out zero.
void mark_above(const float* values, int count, float level, std::uint64_t* bits);

}  // namespace telemesh
