#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "telemesh/animation/keypoint_models.h"

namespace telemesh {

/// The people in one of OpenPose's JSON files. Throws InputError.
std::vector<Keypoints> read_openpose(const std::filesystem::path& path);

/// One camera's folder of such files.
struct KeypointFolder {
  std::filesystem::path path;
  /// By the last number in each file's name.
  std::map<int, std::filesystem::path> files;
};

/// The folders of JSON files in `path`, or in its "pose" or "keypoints", with numbers in their
/// names in rising order. Throws InputError if there is none.
std::vector<KeypointFolder> find_keypoint_folders(const std::filesystem::path& path);

/// The last whole number in a name.
std::optional<int> last_number_in(std::string_view name);

}  // namespace telemesh
