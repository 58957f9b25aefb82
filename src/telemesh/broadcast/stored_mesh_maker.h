#pragma once

#include "telemesh/broadcast/stage_snapshot.h"
#include "telemesh/deformation/segmentation.h"
#include "telemesh/deformation/stored_mesh.h"

namespace telemesh {

/// Makes stored meshes of one person in one frame: cut apart where they were welded, simplified,
/// rigged and textured, with what no camera saw filled from the surface around it.
class StoredMeshMaker {
 public:
  /// Of `snapshot.bodies[index]`. `snapshot` must outlive this.
  StoredMeshMaker(const StageSnapshot& snapshot, std::size_t index);

  /// A model that is coded in about this many bytes, or fewer.
  [[nodiscard]] Model make(std::size_t bytes) const;

 private:
  const StageSnapshot* snapshot_;
  std::size_t index_;
  SegmentedMesh parts_;
};

}  // namespace telemesh
