#pragma once

#include <cstdint>
#include <string_view>

namespace telemesh {

/// The checksum of zlib and PNG, which the WebAssembly build has no library for.
std::uint32_t crc32_of(std::string_view bytes);

}  // namespace telemesh
