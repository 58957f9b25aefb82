#include "telemesh/io/mesh_sequence.h"

#include <algorithm>
#include <array>

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"

namespace telemesh {

MeshSequence::MeshSequence(std::filesystem::path path) : path_(std::move(path)) {
  const std::optional<NamePattern> pattern = NamePattern::parse(path_);
  if (std::filesystem::is_directory(path_)) {
    constexpr std::array<std::string_view, 5> kExtensions = {".glb", ".gltf", ".obj", ".ply",
                                                             ".stl"};
    files_ = NumberedFiles(path_, kExtensions);
  } else if (pattern && !std::filesystem::exists(path_)) {
    const std::string extension = extension_of(path_);
    files_ = NumberedFiles(path_.has_parent_path() ? path_.parent_path() : ".",
                           std::array<std::string_view, 1>{extension},
                           std::filesystem::path(pattern->prefix).filename().string());
  } else {
    file_ = std::make_unique<MeshFile>(path_);
  }
  if (frame_numbers().empty()) {
    throw InputError(
        "{} has no rig.json and no numbered meshes (such as 000000.ply), so it is neither a take "
        "nor a sequence.",
        path_.string());
  }
}

Mesh MeshSequence::read(int number, std::vector<std::string>& warnings) const {
  const std::span<const int> numbers = frame_numbers();
  const auto found = std::ranges::lower_bound(numbers, number);
  if (found == numbers.end() || *found != number) {
    throw InputError("{} has no mesh for frame {}. Its frames run from {} to {}.", path_.string(),
                     number, numbers.front(), numbers.back());
  }
  if (file_) return file_->read(static_cast<std::size_t>(found - numbers.begin()), warnings);
  return MeshFile(files_.path_of(number)).read(0, warnings);
}

}  // namespace telemesh
