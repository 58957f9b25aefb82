#pragma once

#include <string>

namespace telemesh {

struct Evaluation;
struct ReconstructReport;
struct RenderReport;

// What --report writes. docs/formats.md defines each.
std::string to_json(const ReconstructReport& report);
std::string to_json(const Evaluation& evaluation);
std::string to_json(const RenderReport& report);

/// A summary with the median time of each stage, for a terminal.
std::string to_text(const ReconstructReport& report);

}  // namespace telemesh
