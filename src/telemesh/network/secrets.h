#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace telemesh {

std::string hex_of(std::string_view bytes);

/// 128 random bits, in letters and digits that any URL and shell leave alone.
std::string random_token();

std::uint32_t random_sender_number();

/// Its time does not depend on where the two differ.
bool is_same_secret(std::string_view a, std::string_view b);

}  // namespace telemesh
