#pragma once

#include <string>
#include <string_view>

namespace telemesh {

/// The 32 bytes of FIPS 180-4's SHA-256.
std::string sha256_of_bytes(std::string_view bytes);

}  // namespace telemesh
