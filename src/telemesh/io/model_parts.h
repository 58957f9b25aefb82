#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// The triangles of one material.
struct ModelPart {
  /// In the whole model's materials, if it has any.
  std::size_t material = 0;
  /// It has no materials, images or rig.
  Model shape;
};

/// One part for each material that is used. A lone part keeps all vertices, in their order.
std::vector<ModelPart> parts_of(const Model& model);

/// Removes the vertices and the values that no triangle uses. The others keep their order.
void remove_unused_values(Model& model);

/// Gives a mesh that has no normals the area-weighted ones of its vertices.
void add_smooth_normals(Model& model);

/// The model that the files of a captured mesh hold: model_of(), with smooth normals.
Model exported_model(const Mesh& mesh);

/// Whether the model's triangles show this image of the material.
inline bool shows_texture(const Model& model, const ModelMaterial& material,
                          TextureRole role = TextureRole::kBaseColor) {
  return !model.uvs.empty() && material.image(role);
}

/// Whether some vertex colour lets light through.
bool has_vertex_opacity(const Model& model);

/// A name for each material that no other has. It is printable, and `is_allowed` says which of
/// ASCII's other characters than letters and digits stay; all bytes beyond ASCII count as 0x80.
std::vector<std::string> material_names(const Model& model, bool (*is_allowed)(char));

}  // namespace telemesh
