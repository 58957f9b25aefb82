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
  /// For the upper and the lower half of each limb: its surface, as a share of an ordinary one's.
  std::array<float, 8> limb_covers{};
};

SkeletonFit measure_fit(const SegmentedMesh& parts, const TrackedBody& body);

/// Decides whether one person's meshes are fit to be stored.
class FitJudge {
 public:
  /// Surface that is far from the bones is a limb that the tracker has lost, unless it is there in
  /// mesh after mesh while every bone is in place: then it is a skirt, a chair or a guitar.
  /// A limb with far less surface than it lately had is hidden, as when it points at the camera.
  bool accepts(const SkeletonFit& fit);

 private:
  bool has_whole_limbs(const SkeletonFit& fit);

  std::deque<float> stray_shares_;
  decltype(SkeletonFit::limb_covers) best_covers_{};
};

}  // namespace telemesh
