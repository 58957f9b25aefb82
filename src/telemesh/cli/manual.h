#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "telemesh/cli/command.h"

namespace telemesh {

/// All that --help says of one command.
struct CommandSheet {
  Command::Help help;
  Arguments arguments;
};

inline constexpr std::array<std::string_view, 4> kManualForms = {"man", "bash", "zsh", "fish"};

/// The manual page, or a shell's completions. `form` is one of kManualForms.
std::string format_manual(std::string_view form, std::string_view summary,
                          std::span<const CommandSheet> commands);

}  // namespace telemesh
