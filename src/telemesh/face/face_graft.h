#pragma once

#include "telemesh/animation/model.h"
#include "telemesh/face/face_scan.h"

namespace telemesh {

/// A rigged character with a scan in place of its face.
struct GraftedFace {
  Model character;
  /// The name of the joint that the face follows.
  std::string head_joint;
  /// Where the scan went, at rest, and how it was scaled.
  Eigen::Affine3f world_from_face;
};

/// The seams of `character` must be split, and `at_rest` is what it then looks like: see
/// split_seams() and mesh_of(). Throws InputError for one without a head bone.
GraftedFace graft_face(const FaceScan& scan, Model character, const Mesh& at_rest);

}  // namespace telemesh
