#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

/// An attribute of a prim, as text.
struct UsdAttribute {
  /// Such as "point3f[] points".
  std::string declaration;
  /// A primvar's. Empty for the others.
  std::string interpolation;
  std::string value;
};

/// Those of a Mesh, or of Points for a shape without triangles.
std::vector<UsdAttribute> usd_attributes(const Model& shape);

/// A Material prim whose path is `parent`/`name`, with a UsdPreviewSurface. Its images are added to
/// `files`.
std::string usd_material(const Model& model, const ModelMaterial& material, std::string_view parent,
                         std::string_view name, OutputSet& files);

}  // namespace telemesh
