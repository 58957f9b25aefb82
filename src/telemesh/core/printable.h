#pragma once

#include <string>
#include <string_view>

namespace telemesh {

/// Someone else's text, fit for a terminal, a page or JSON: valid UTF-8 of at most `most_bytes`,
/// with "?" for each control character and stray byte.
std::string printable(std::string_view text, std::size_t most_bytes);

}  // namespace telemesh
