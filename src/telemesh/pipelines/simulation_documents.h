#pragma once

#include <string>

namespace telemesh {

struct SimulateReport;

// docs/simulation.md defines both.

/// What --report writes.
std::string to_json(const SimulateReport& report);

/// truth/simulation.json. It holds no path or time, so that a take's bytes repeat.
std::string format_simulation_truth(const SimulateReport& report);

}  // namespace telemesh
