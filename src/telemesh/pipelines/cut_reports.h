#pragma once

#include <string>

namespace telemesh {

struct CutReport;
struct MatchReport;

// What --report writes, which docs/formats.md defines, and a summary for a terminal.

std::string to_json(const MatchReport& report);
std::string to_text(const MatchReport& report);
std::string to_json(const CutReport& report);
std::string to_text(const CutReport& report);

}  // namespace telemesh
