#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/formats/gltf_reader.h"

namespace telemesh {

/// Puts one of a glTF's images among a model's, and gives its number there, or nothing if it must
/// be left out. An image has either a `uri`, or `bytes` and perhaps a `name`.
using GltfImageTaker = FunctionRef<std::optional<std::uint32_t>(
    const std::string& uri, const std::string& name, std::string_view bytes, Model&)>;

struct ModelAnimation {
  std::string name;
  double duration_s = 0;
};

/// The default scene of a glTF 2.0 or GLB file as models: one, or one for each frame of a sequence.
///
/// It reads what decode_gltf_character() does, and EXT_mesh_gpu_instancing, point clouds, normals
/// and whole materials. Equal vertices of a mesh are merged. Safe on untrusted bytes.
class GltfModels {
 public:
  /// A scene is a sequence if each of its root nodes is named `frame_prefix` and a number. `bytes`
  /// must outlive the result.
  static Result<GltfModels> parse(std::string_view bytes, GltfFileLoader load,
                                  std::string_view frame_prefix);

  /// In increasing order. It is {0} for what is no sequence.
  [[nodiscard]] std::span<const int> frame_numbers() const;

  /// When the file's animation first shows each frame. Empty if it does not say.
  [[nodiscard]] std::span<const double> frame_times_s() const;

  /// Lacks only finish_model(). Several threads may read at once.
  Result<Model> read(std::size_t index, GltfImageTaker take_image,
                     std::vector<std::string>& warnings) const;

  /// None for a sequence of frames.
  [[nodiscard]] Result<std::vector<ModelAnimation>> animations() const;

  /// The scene as one of those has it at a time, by its skins, nodes and morph targets. It has no
  /// rig, and no vertices are merged, so that all times have the same. Lacks only finish_model().
  Result<Model> read_at(std::size_t animation, double time_s, GltfImageTaker take_image,
                        std::vector<std::string>& warnings) const;

 private:
  struct Parsed;
  std::shared_ptr<const Parsed> parsed_;
};

}  // namespace telemesh
