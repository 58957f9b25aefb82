#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// A mesh file, read through Assimp: PLY, OBJ, STL, glTF, GLB and more. Node transforms are
/// applied, polygons become triangles, and vertices at the same position are merged. Failures are
/// InputErrors.
class MeshFile {
 public:
  explicit MeshFile(const std::filesystem::path& path);
  MeshFile(const MeshFile&) = delete;
  MeshFile& operator=(const MeshFile&) = delete;
  ~MeshFile();

  /// The frames of a GLB that telemesh wrote. Any other file has the one frame 0.
  [[nodiscard]] std::span<const int> frame_numbers() const { return numbers_; }

  /// `index` counts in frame_numbers(). A texture that cannot be read is left out, and a line about
  /// it is added to `warnings`.
  [[nodiscard]] Mesh read(std::size_t index, std::vector<std::string>& warnings) const;

 private:
  struct Scene;
  std::unique_ptr<Scene> scene_;
  std::vector<int> numbers_;
};

/// The first frame of a file.
Mesh read_mesh(const std::filesystem::path& path);

}  // namespace telemesh
