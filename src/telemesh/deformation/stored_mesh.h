#pragma once

#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/deformation/distortion.h"

namespace telemesh {

/// The paper's "pose": a captured mesh with its skeleton, ready to be moved by another.
struct StoredMesh {
  /// Whose it is: the number that their skeletons have on the pose track.
  int person = 0;
  /// A small one, for a viewer who has none yet. It gives way to the first that is not.
  bool is_draft = false;
  Physique physique;
  BodyPose pose;
  std::vector<Seam> seams;
  /// In the world, in that pose, with welded limbs cut apart. Its weights count in Bones, and it
  /// has no rig. If it has colour, that is one JPEG.
  Model model;
};

}  // namespace telemesh
