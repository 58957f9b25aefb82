#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/codec/mesh_frame.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/geometry/visibility.h"

namespace telemesh {

/// The vertex attributes with which a shader colours a mesh from a mosaic. Keeps its memory.
class CameraBlend {
 public:
  void compute(const Mesh& mesh, const MosaicLayout& layout,
               Executor& executor = serial_executor());

  [[nodiscard]] std::span<const Eigen::Vector3f> normals() const { return visibility_.normals(); }

  /// Visibility's weights, out of 255. For each four tiles there is a block, with four for each
  /// vertex.
  [[nodiscard]] std::span<const std::uint8_t> weights() const { return weights_; }

  /// For each vertex, the place in the mosaic, from 0 to 1, that shows it best. For a vertex that
  /// no camera sees, it is that of the nearest one on the surface that some camera does.
  [[nodiscard]] std::span<const Eigen::Vector2f> fill() const { return fill_; }

 private:
  void spread_fill(const Mesh& mesh);

  Visibility visibility_;
  VertexTriangles incidence_;
  std::vector<std::uint8_t> weights_;
  std::vector<Eigen::Vector2f> fill_;
  std::vector<float> best_weights_;
  std::vector<std::uint32_t> front_;
};

}  // namespace telemesh
