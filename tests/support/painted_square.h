#pragma once

#include <string>

#include "telemesh/animation/model.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

/// A square of one metre that faces +Z, with its lower left corner at (x, 0, 0), and a PNG of one
/// colour on it.
inline Model painted_square(float x, const Rgb& color) {
  Model model;
  model.positions = {{x, 0, 0}, {x + 1, 0, 0}, {x + 1, 1, 0}, {x, 1, 0}};
  model.triangles = {{0, 1, 2}, {0, 2, 3}};
  model.uvs.values = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
  model.images = {{"paint.png", encode_png(ColorImage(4, 4, color))}};
  model.materials.emplace_back().image(TextureRole::kBaseColor) = 0;
  return model;
}

}  // namespace telemesh
