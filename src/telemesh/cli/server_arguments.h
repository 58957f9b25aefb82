#pragma once

#include <cstdio>

#include "telemesh/cli/arguments.h"
#include "telemesh/pipelines/server_setup.h"

namespace telemesh {

/// How `serve` and `record` listen. They store into `settings`.
void add_server_arguments(ServeSettings& settings, Arguments& arguments);

/// Throws UsageError for options that contradict each other.
void check_server_arguments(const ServeSettings& settings);

/// Prints the server's links, at once.
void print_invitation(const ServerSetup& setup, int port, std::FILE* to);

}  // namespace telemesh
