#pragma once

#include <Eigen/Geometry>
#include <span>
#include <vector>

#include "telemesh/animation/model.h"

namespace telemesh {

// A scene is read as parts: models without materials or images of their own, whose
// `triangle_materials` count in the scene's. Their indices must be in range. A normal of zero
// stands for none.

/// Moves positions and normals. After a mirror the triangles still face outward.
void transform_model(const Eigen::Affine3d& transform, Model& model);

/// Makes the triangles face the other way. The normals stay.
void reverse_winding(Model& model);

/// Adds the geometry of `part`. An attribute that only one of them has is filled in for the other.
void append_part(Model part, Model& model);

/// Merges vertices with exactly the same position and skin weights, and removes those that no
/// triangle uses. Where the merged ones differ in another attribute, it moves to the corners. The
/// rest keep their order, and a point cloud stays as it is.
void weld_model(Model& model);

/// Gives each attribute one value for each vertex, if no vertex has two.
void fold_corners(Model& model);

/// One instance of a part.
struct PartPlacement {
  std::size_t part = 0;
  Eigen::Affine3d world_from_part = Eigen::Affine3d::Identity();
};

/// Adds all instances to `scene`. Instances that add up to tens of millions of triangles are
/// refused before any is made. Point clouds beside triangles are left out, with a warning.
Status place_parts(std::vector<Model> parts, std::span<const PartPlacement> placements,
                   Model& scene, std::vector<std::string>& warnings);

/// The number that `material` has among those of `scene`, which get it unless they lately did.
Result<std::uint16_t> add_material(ModelMaterial material, Model& scene);

/// The last step: normals get unit length, a missing one becomes its triangle's, and materials and
/// images that nothing uses go.
void finish_model(Model& model);

}  // namespace telemesh
