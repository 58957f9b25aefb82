#pragma once

#include <cstddef>

namespace telemesh {

/// How many more bytes this process could use, by the machine's free memory and its container's
/// limit.
std::size_t available_memory();

}  // namespace telemesh
