#pragma once

#include <deque>

#include "telemesh/deformation/segmentation.h"

namespace telemesh {

/// How well a skeleton lies in its mesh.
struct SkeletonFit {
  /// The share of the surface that is far from every bone.
  float stray_share = 0;
  /// Bones of the trunk and the limbs that are outside the mesh, and those of them that the tracker
  /// was sure of. The others may just be out of the cameras' sight.
  int bones_in_air = 0;
  int trusted_bones_in_air = 0;
};

SkeletonFit measure_fit(const SegmentedMesh& parts, const TrackedBody& body);

/// Decides whether one person's meshes are fit to be stored.
class FitJudge {
 public:
  /// Surface that is far from the bones is a limb that the tracker has lost, unless it is there in
  /// mesh after mesh while every bone is in place: then it is a skirt, a chair or a guitar.
  bool accepts(const SkeletonFit& fit);

 private:
  std::deque<float> stray_shares_;
};

}  // namespace telemesh
