#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

class ModelFile;
struct Model;

/// What a ModelFile looks like, with vertices at the same position merged. Failures are
/// InputErrors, and a point cloud is one.
class MeshFile {
 public:
  explicit MeshFile(const std::filesystem::path& path);
  MeshFile(const MeshFile&) = delete;
  MeshFile& operator=(const MeshFile&) = delete;
  ~MeshFile();

  /// The frames of a GLB that telemesh wrote. Any other file has the one frame 0.
  [[nodiscard]] std::span<const int> frame_numbers() const;

  /// `index` counts in frame_numbers(). A texture that cannot be read is left out, and a line about
  /// it is added to `warnings`.
  [[nodiscard]] Mesh read(std::size_t index, std::vector<std::string>& warnings) const;

 private:
  std::filesystem::path path_;
  std::unique_ptr<ModelFile> file_;
};

/// What MeshFile makes of a model. `where` begins each message.
Mesh welded_surface_of(const Model& model, std::string_view where,
                       std::vector<std::string>& warnings);

/// The first frame of a file.
Mesh read_mesh(const std::filesystem::path& path);

}  // namespace telemesh
