#pragma once

#include <string>

namespace telemesh {

struct RetargetReport;
struct TrackReport;

// What --report writes, which docs/formats.md defines, and a summary for a terminal.
std::string to_json(const TrackReport& report);
std::string to_text(const TrackReport& report);
std::string to_json(const RetargetReport& report);
std::string to_text(const RetargetReport& report);

}  // namespace telemesh
