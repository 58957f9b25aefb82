#pragma once

#include <string>
#include <string_view>

namespace telemesh {

struct ConvertReport;
struct DistanceReport;
struct Evaluation;
struct ReconstructReport;
struct RenderReport;
struct ServerCounts;
struct SpectralReport;
struct StreamReport;

// What --report writes. docs/formats.md defines each.
std::string to_json(const ReconstructReport& report);
std::string to_json(const Evaluation& evaluation);
std::string to_json(const RenderReport& report);
/// Of a command that has no figures.
std::string bare_report(std::string_view kind);

/// A summary with the median time of each stage, for a terminal.
std::string to_text(const ReconstructReport& report);

std::string to_json(const ConvertReport& report);
std::string to_text(const ConvertReport& report);

std::string to_json(const DistanceReport& report);
std::string to_text(const DistanceReport& report);

std::string to_json(const SpectralReport& report);
std::string to_text(const SpectralReport& report);
/// A page with its plots.
std::string page_of(const SpectralReport& report);

std::string to_json(const StreamReport& report);
std::string to_text(const StreamReport& report);

/// For a server, and what it played.
std::string to_json(const StreamReport& report, const ServerCounts& counts);

}  // namespace telemesh
