#pragma once

#include <string_view>

#include "telemesh/codec/surface_codec.h"
#include "telemesh/geometry/marching_cubes.h"

namespace telemesh {

/// From the surface of a frame to its triangles. Keeps its memory.
class ShapeDecoder {
 public:
  /// Replaces the mesh's positions and triangles.
  Status decode(std::string_view surface_bytes, Mesh& mesh,
                Executor& executor = serial_executor()) {
    Status status = codec_.decode(surface_bytes, surface_, executor);
    if (!status) surface_.clear();
    cubes_.triangulate(surface_, executor, mesh);
    return status;
  }

  /// Of the last frame.
  [[nodiscard]] const Surface& surface() const { return surface_; }

 private:
  SurfaceCodec codec_;
  Surface surface_;
  MarchingCubes cubes_;
};

}  // namespace telemesh
