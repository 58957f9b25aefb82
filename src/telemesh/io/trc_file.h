#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/io/skeleton_table.h"

namespace telemesh {

/// The markers of a Track Row Column file, in metres and under their own names. Frames count from
/// 0, and a marker that is blank or NaN has no row. Throws InputError.
std::vector<SkeletonRow> read_trc(const std::filesystem::path& path);

/// One person's rows, in order of frame, as OpenSim reads them: in metres, with the time from
/// `start_us`, and NaN for a marker that a frame lacks. There must be at least one.
std::string format_trc(std::span<const SkeletonRow> rows, std::string_view name,
                       double frames_per_second, std::int64_t start_us);

}  // namespace telemesh
