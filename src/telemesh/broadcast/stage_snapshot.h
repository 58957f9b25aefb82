#pragma once

#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/broadcast/mosaic_painting.h"
#include "telemesh/broadcast/track_encoder.h"

namespace telemesh {

/// One frame with its skeletons, kept to make stored meshes of.
struct StageSnapshot {
  /// The least voxels of the mesh that is scored, and of the one that is simplified and stored.
  static constexpr float kScoredVoxelM = 0.012F;
  static constexpr float kStoredVoxelM = 0.006F;

  /// It is closed.
  Surface surface;
  MosaicLayout layout;
  ColorImage mosaic;
  std::vector<TrackedBody> bodies;

  StageSnapshot(const MosaicFrame& frame, std::span<const TrackedBody> people);

  /// The whole stage, on voxels of at least this size.
  [[nodiscard]] Mesh stage(float least_voxel_m) const;

  /// `mesh`, which is of `bodies[index]`, with its colours if there are any.
  [[nodiscard]] Mesh painted(Mesh mesh, std::size_t index, Appearance appearance,
                             float pixel_m) const;
};

}  // namespace telemesh
