#pragma once

#include <cstdint>
#include <string_view>

namespace telemesh {

inline std::string_view as_bytes(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

}  // namespace telemesh
