#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/tracked_motion.h"
#include "telemesh/io/skeleton_table.h"

namespace telemesh {

/// Points without confidence are left out.
std::vector<SkeletonRow> rows_of_frames(std::span<const TrackedFrame> frames);

/// Bodies with points alone, in order of frame. Besides a skeleton table's names it knows those
/// such as "LKnee" and "Knee_R", and takes a big toe for a foot. The two centres, if absent, are
/// set between their joints. The names that it does not know are added to `unknown`. Throws
/// InputError, about `source_name`, if time does not run forward.
std::vector<TrackedFrame> frames_of_rows(std::span<const SkeletonRow> rows,
                                         std::string_view source_name,
                                         std::set<std::string>& unknown);

}  // namespace telemesh
