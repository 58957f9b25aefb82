#pragma once

#include <Eigen/Core>
#include <span>
#include <string>
#include <vector>

namespace telemesh {

/// The JSON that OpenPose writes for one image. Each person is a list of x, y and confidence.
std::string format_openpose(std::span<const std::vector<Eigen::Vector3f>> people);

}  // namespace telemesh
