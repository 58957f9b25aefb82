#pragma once

#include "telemesh/cli/arguments.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {

/// Adds the options of every command that reconstructs.
void add_reconstruction_arguments(ReconstructionOptions& options, Arguments& arguments);

/// Adds the options of how a mesh is coloured.
void add_paint_arguments(PaintOptions& options, Arguments& arguments);

/// `-r` alone, for commands to which a take is one input among others.
Argument resolution_argument(int& resolution);

}  // namespace telemesh
