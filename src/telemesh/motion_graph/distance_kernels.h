#pragma once

#include <cstddef>

namespace telemesh {

/// So many frames lie side by side in a block.
inline constexpr std::size_t kFramesInBlock = 16;

/// What the kernel reads of a frame: for each joint x, y, z and 1, or four zeros if it is missing.
/// Then how far the body travels along x, y and z, and how far its turning moves it.
constexpr std::size_t features_of(std::size_t joints) { return 4 * joints + 4; }

/// The distances from one frame to those of some blocks, each after its own best turn about the
/// vertical: the mean over the joints that both have, plus the difference in travel. It is infinite
/// with fewer than `least_joints`. In a block, each feature has a value for each of its frames.
void distances_to_blocks(const float* frame, const float* blocks, std::size_t block_count,
                         std::size_t joints, float least_joints, float* distances_m);

}  // namespace telemesh
