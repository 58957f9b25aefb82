#pragma once

#include "telemesh/animation/model.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

/// A PNG that is red, green, blue and yellow in its quarters, in the order of reading.
inline std::string quartered_png(int side) {
  ColorImage image(side, side, {250, 0, 0});
  paste(ColorImage(side / 2, side / 2, {0, 250, 0}), side / 2, 0, image);
  paste(ColorImage(side / 2, side / 2, {0, 0, 250}), 0, side / 2, image);
  paste(ColorImage(side / 2, side / 2, {250, 250, 0}), side / 2, side / 2, image);
  return encode_png(image);
}

/// The model, with that image as its only texture.
inline Model quartered(Model model, int side = 64) {
  model.images = {{"quarters.png", quartered_png(side)}};
  model.materials = {{}};
  model.materials[0].image(TextureRole::kBaseColor) = 0;
  model.triangle_materials.clear();
  return model;
}

/// The share of pixels that clearly differ between pictures of two meshes, from above at a slant.
inline double share_looking_different(const Mesh& a, const Mesh& b) {
  const Viewpoint viewpoint = orbit_viewpoint(bounding_box(a.positions), 20, 50, 128, 128);
  const ColorImage first = draw_picture(a, viewpoint);
  const ColorImage second = draw_picture(b, viewpoint);
  double different = 0;
  for (std::size_t i = 0; i < first.pixels().size(); ++i)
    different +=
        (to_vector(first.pixels()[i]) - to_vector(second.pixels()[i])).norm() > 100 ? 1 : 0;
  return different / static_cast<double>(first.pixels().size());
}

inline double share_looking_different(const Model& a, const Model& b) {
  std::vector<std::string> warnings;
  return share_looking_different(mesh_of(a, warnings), mesh_of(b, warnings));
}

}  // namespace telemesh
