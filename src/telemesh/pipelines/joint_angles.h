#pragma once

#include <filesystem>
#include <span>

#include "telemesh/animation/tracked_motion.h"

namespace telemesh {

/// Whether the name ends in .csv, .svg or .png.
bool is_angles_output(const std::filesystem::path& path);

/// The flexion of knees and elbows over time, as a table or a plot. An angle is missing where one
/// of its three joints is. There must be a frame. Throws InputError.
void write_joint_angles(const std::filesystem::path& path, std::span<const TrackedFrame> frames);

}  // namespace telemesh
