#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/animation/model.h"

namespace telemesh {

/// Triangles in a row that have one material.
struct MaterialRun {
  /// In Model::materials, if it has any.
  std::uint16_t material = 0;
  std::size_t first = 0;
  std::size_t count = 0;
};

/// Gives each vertex one value of every attribute, as a graphics card wants it, by doubling the
/// vertices on seams.
void split_seams(Model& model);

/// Orders the triangles by material, in a model whose seams are split.
std::vector<MaterialRun> sort_by_material(Model& model);

/// For each joint, what takes a vertex from where it was bound to the rest pose.
std::vector<Eigen::Matrix4f> rest_from_bound(const ModelRig& rig);

/// Moves a skinned model to its skeleton's rest pose, and takes the rig away.
void stand_at_rest(Model& model);

}  // namespace telemesh
