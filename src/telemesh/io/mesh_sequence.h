#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/mesh.h"
#include "telemesh/io/mesh_reader.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/numbered_files.h"

namespace telemesh {

/// Meshes by frame number: a folder of numbered files, a name with "%06d", a GLB of frames, or one
/// mesh as frame 0. Failures are InputErrors.
class MeshSequence {
 public:
  explicit MeshSequence(std::filesystem::path path, ModelReadOptions options = {});

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// In increasing order, and never empty.
  [[nodiscard]] std::span<const int> frame_numbers() const {
    return file_ ? file_->frame_numbers() : files_.numbers();
  }

  /// Several threads may read at once. See MeshFile::read for `warnings`.
  [[nodiscard]] Mesh read(int number, std::vector<std::string>& warnings) const;

  [[nodiscard]] Model read_model(int number, std::vector<std::string>& warnings) const;

  /// The file that holds a frame.
  [[nodiscard]] std::filesystem::path path_of(int number) const {
    return file_ ? path_ : files_.path_of(number);
  }

  /// A GLB's frames have their own times. Other frames come 30 a second.
  [[nodiscard]] std::int64_t timestamp_us(int number) const;

 private:
  [[nodiscard]] std::size_t index_of(int number) const;

  std::filesystem::path path_;
  ModelReadOptions options_;
  std::unique_ptr<ModelFile> file_;
  NumberedFiles files_;
};

}  // namespace telemesh
