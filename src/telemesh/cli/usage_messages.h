#pragma once

#include <span>
#include <string>
#include <string_view>

#include "telemesh/cli/manual.h"

// What the parser of the command line refuses, in the words of the program's other messages.

namespace telemesh {

/// About the `words` that were left over by `command`, which is empty if none was recognised. It
/// names the command or option that the first is a slip for.
std::string unexpected_message(std::span<const std::string> words,
                               std::span<const CommandSheet> sheets, std::string_view command);

std::string reworded_parse_error(std::string_view message);

}  // namespace telemesh
