#pragma once

#include "telemesh/core/random.h"
#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/rasterizer.h"
#include "telemesh/studio/color_noise.h"
#include "telemesh/studio/depth_noise.h"
#include "telemesh/studio/scene.h"
#include "telemesh/studio/studio_room.h"

namespace telemesh {

/// Memory that one thread keeps from frame to frame.
struct FilmBuffers {
  Rasterizer rasterizer;
  Image<Echo> echoes;
};

/// A depth camera on the stage. It traces the empty stage once, and then draws only the scene.
class VirtualDepthCamera {
 public:
  VirtualDepthCamera(const Camera& camera, const DepthNoise& noise, const StudioRoom& stage);

  /// Overwrites the frame's depth, and its mask with the scene's true silhouette.
  void film(const SceneView& view, Random random, FilmBuffers& buffers, CameraFrame& frame) const;

  /// The mean of a few exposures of the empty stage, where most of them have a reading.
  [[nodiscard]] DepthImage background(Random random) const;

 private:
  Viewpoint viewpoint_;
  double unit_m_;
  DepthNoise noise_;
  Image<Echo> empty_stage_;
};

/// A colour camera on the stage, which likewise draws only the scene for each frame.
class VirtualColorCamera {
 public:
  /// `gain` multiplies sRGB values.
  VirtualColorCamera(Viewpoint viewpoint, float gain, ColorNoise noise, const StudioRoom& stage);

  /// Overwrites `image`, reusing its memory.
  void film(const SceneView& view, Random random, FilmBuffers& buffers, ColorImage& image) const;

 private:
  Viewpoint viewpoint_;
  float gain_;
  ColorNoise noise_;
  StudioRoom stage_;
  ColorImage empty_stage_;
};

}  // namespace telemesh
