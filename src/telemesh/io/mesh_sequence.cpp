#include "telemesh/io/mesh_sequence.h"

#include <algorithm>
#include <array>

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/timestamps.h"

namespace telemesh {

MeshSequence::MeshSequence(std::filesystem::path path, ModelReadOptions options)
    : path_(std::move(path)), options_(std::move(options)) {
  const std::optional<NamePattern> pattern = NamePattern::parse(path_);
  if (std::filesystem::is_directory(path_)) {
    files_ = NumberedFiles(path_, model_extensions());
  } else if (pattern && !std::filesystem::exists(path_)) {
    const std::string extension = extension_of(path_);
    files_ = NumberedFiles(path_.has_parent_path() ? path_.parent_path() : ".",
                           std::array<std::string_view, 1>{extension},
                           std::filesystem::path(pattern->prefix).filename().string());
  } else {
    file_ = std::make_unique<ModelFile>(path_, options_);
  }
  if (frame_numbers().empty()) {
    throw InputError(
        "{} has no rig.json and no numbered meshes (such as 000000.ply), so it is neither a take "
        "nor a sequence.",
        path_.string());
  }
}

std::size_t MeshSequence::index_of(int number) const {
  const std::span<const int> numbers = frame_numbers();
  const auto found = std::ranges::lower_bound(numbers, number);
  if (found == numbers.end() || *found != number) {
    throw InputError("{} has no mesh for frame {}. Its frames run from {} to {}.", path_.string(),
                     number, numbers.front(), numbers.back());
  }
  return static_cast<std::size_t>(found - numbers.begin());
}

Mesh MeshSequence::read(int number, std::vector<std::string>& warnings) const {
  const Model model = read_model(number, warnings);
  return welded_surface_of(model, path_of(number).string(), warnings);
}

Model MeshSequence::read_model(int number, std::vector<std::string>& warnings) const {
  const std::size_t index = index_of(number);
  return file_ ? file_->read(index, warnings)
               : telemesh::read_model(path_of(number), warnings, options_);
}

std::int64_t MeshSequence::timestamp_us(int number) const {
  if (!file_ || file_->frame_times_s().empty()) return default_timestamp_us(number);
  return default_timestamp_us(frame_numbers().front()) +
         std::llround(1e6 * file_->frame_times_s()[index_of(number)]);
}

}  // namespace telemesh
