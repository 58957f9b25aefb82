#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/formats/gltf_model.h"

namespace telemesh {

struct ModelReadOptions {
  /// Lets a model name files outside its own folder and those below it. Never a URL.
  bool allows_outside_files = false;
  /// For the formats that do not say: how long their unit is, and which way is up.
  double unit_m = 1;
  Eigen::Vector3d up = Eigen::Vector3d::UnitY();
  /// Hears of the model, and of each other file that is read for it, on the thread that reads.
  std::function<void(const std::filesystem::path&)> on_read = {};
};

/// Of the formats that telemesh knows well, in lower case and with their dots.
std::span<const std::string_view> model_extensions();
bool is_model_extension(std::string_view extension);

/// A mesh or a point cloud: OBJ, PLY, STL, glTF, GLB, COLLADA, X3D, and what else Assimp reads.
/// Units, up axes, node transforms and instances are applied, and polygons become triangles.
/// Failures are InputErrors.
class ModelFile {
 public:
  explicit ModelFile(const std::filesystem::path& path, const ModelReadOptions& options = {});
  ModelFile(const ModelFile&) = delete;
  ModelFile& operator=(const ModelFile&) = delete;
  ~ModelFile();

  /// The frames of a GLB that telemesh wrote. Any other file has the one frame 0.
  [[nodiscard]] std::span<const int> frame_numbers() const;

  /// When each of those frames shows, in seconds from the first. Empty if the file does not say.
  [[nodiscard]] std::span<const double> frame_times_s() const;

  /// `index` counts in frame_numbers(). The model has no fault. An OBJ's or a PLY's vertices and
  /// faces keep their order. What had to be left out is added to `warnings`, a line each. Several
  /// threads may read at once.
  [[nodiscard]] Model read(std::size_t index, std::vector<std::string>& warnings) const;

  /// Those of a glTF file that is no sequence of frames.
  [[nodiscard]] std::vector<ModelAnimation> animations() const;

  /// As GltfModels::read_at(). Without images it is quicker.
  [[nodiscard]] Model read_at(std::size_t animation, double time_s, bool with_images,
                              std::vector<std::string>& warnings) const;

 private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
};

/// The first frame of a file.
Model read_model(const std::filesystem::path& path, std::vector<std::string>& warnings,
                 const ModelReadOptions& options = {});

}  // namespace telemesh
