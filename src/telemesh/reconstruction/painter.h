#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/core/stage_times.h"
#include "telemesh/geometry/visibility.h"
#include "telemesh/reconstruction/color_view.h"
#include "telemesh/reconstruction/reconstructor.h"

namespace telemesh {

enum class Appearance : std::uint8_t {
  kNone,
  kVertexColors,
  /// An atlas, as sharp as the cameras.
  kTexture,
};

/// The names on the command line, in the order of Appearance.
inline constexpr std::array<std::string_view, 3> kAppearanceNames = {"none", "vertex", "texture"};

struct PaintOptions {
  Appearance appearance = Appearance::kTexture;
  /// Each camera's weight is raised to this power. 0 blends the cameras equally; 1 is the paper's.
  /// Higher favours the best camera, which is sharper where the cameras disagree.
  int weight_power = 1;
};

/// Colours a mesh from the cameras (Alexiadis et al. 2017, III-C). What no camera sees is filled
/// from its surroundings on the surface.
class Painter {
 public:
  /// `executor` must outlive this.
  Painter(std::span<const Camera> cameras, const Survey& survey, const PaintOptions& options = {},
          Executor& executor = default_executor());

  /// The reconstruction's mesh, with colours from the frames that it was made of. It has none if
  /// they have none.
  Mesh paint(const Reconstruction& reconstruction, std::span<const CameraFrame> views);

  /// Of the last call.
  [[nodiscard]] const StageTimes& stages() const { return stages_; }

 private:
  /// The weighted sum of the cameras' colours at a point, and the sum of the weights.
  template <typename WeightOf>
  Eigen::Vector4f blend(const Eigen::Vector3f& point, const Eigen::Vector3f& doubt,
                        WeightOf weight_of) const;
  void color_vertices(const Mesh& mesh);
  void bake_texture(float texel_m, StageClock& clock, Mesh& mesh) const;

  PaintOptions options_;
  Executor* executor_;
  std::vector<Viewpoint> viewpoints_;
  std::vector<ColorView> color_views_;
  Visibility visibility_;
  std::vector<Eigen::Vector3f> vertex_colors_;
  StageTimes stages_;
};

/// One instant, from images to a painted mesh. For many, keep a Reconstructor and a Painter.
/// Throws InputError.
Mesh reconstruct(std::span<const Camera> cameras, std::span<const CameraFrame> views,
                 const ReconstructionOptions& options = {}, const PaintOptions& paint_options = {});

}  // namespace telemesh
