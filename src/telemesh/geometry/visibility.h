#pragma once

#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/rasterizer.h"
#include "telemesh/geometry/summed_area.h"

namespace telemesh {

/// How far from a silhouette's edge a camera is fully trusted, in pixels: the 10 pixels of
/// Alexiadis et al. 2017 at their Kinect's 2.5 m, which is 7 cm on the performer.
inline int silhouette_radius_px(const Lens& lens, float distance_m) {
  return std::clamp(static_cast<int>(0.068 * lens.fx / std::max(distance_m, 0.05F)), 1, 200);
}

/// Which cameras see each vertex of a mesh, and how well (Alexiadis et al. 2017, III-C). It needs
/// only the mesh and the cameras, so a receiver can repeat it. Keeps its memory.
class Visibility {
 public:
  void compute(const Mesh& mesh, std::span<const Viewpoint> cameras, Executor& executor);

  /// For each vertex, from 0 to 1: the cosine between its normal and the line of sight, times the
  /// share of the pixels around it that are of the mesh. 0 where the camera does not see it.
  [[nodiscard]] std::span<const float> weights(std::size_t camera) const {
    return views_[camera].weights;
  }

  [[nodiscard]] std::span<const Eigen::Vector3f> normals() const { return normals_; }

 private:
  struct View {
    Projector projector;
    Rasterizer rasterizer{0};
    SummedArea silhouette;
    std::vector<float> weights;
  };
  void weigh(const Mesh& mesh, const Viewpoint& camera, View& view) const;

  std::vector<View> views_;
  std::vector<Eigen::Vector3f> normals_;
  Eigen::AlignedBox3f box_;
  float edge_length_m_ = 0;
};

}  // namespace telemesh
