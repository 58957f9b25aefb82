#pragma once

namespace telemesh {

/// Runs the program. Returns 0 for success, 1 for bad input and 2 for bad usage.
int run_command_line(int argc, const char* const* argv);

}  // namespace telemesh
