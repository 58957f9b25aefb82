#pragma once

#include "telemesh/network/crew.h"

namespace telemesh {

class Shoot;

/// Serves one operator's page (docs/protocol.md): it carries out its commands, and keeps it told of
/// the shoot.
std::unique_ptr<CrewMember> admit_operator(Shoot& shoot, CrewLine& line);

}  // namespace telemesh
