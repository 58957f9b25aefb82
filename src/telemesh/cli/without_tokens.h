#pragma once

#include <span>
#include <string>
#include <string_view>

namespace telemesh {

/// An error may quote an argument that was misspelt or in the wrong place. This takes out of it
/// whatever looks like a token among the arguments.
std::string without_tokens(std::string_view message, std::span<const char* const> arguments);

}  // namespace telemesh
