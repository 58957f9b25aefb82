#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

// Other programs know one lens for each camera, and get the colour lens. Failures are InputErrors,
// as for a camera without a pose.

/// Writes cameras.txt, images.txt and an empty points3D.txt into a folder.
void write_colmap(std::span<const Camera> cameras, const std::filesystem::path& folder,
                  std::vector<std::string>& warnings);

/// Pose2Sim's TOML, with Z up.
void write_pose2sim(std::span<const Camera> cameras, const std::filesystem::path& path,
                    std::vector<std::string>& warnings);

}  // namespace telemesh
