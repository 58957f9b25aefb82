#pragma once

#include <deque>
#include <map>

#include "telemesh/broadcast/frame_mover.h"
#include "telemesh/broadcast/performer_reader.h"
#include "telemesh/motion_graph/graph_plan.h"
#include "telemesh/motion_graph/look_distance.h"
#include "telemesh/motion_graph/mesh_bending.h"
#include "telemesh/pipelines/joined_clips.h"

namespace telemesh {

/// The captured meshes of joined clips. Failures are InputErrors.
class ClipSurfaces {
 public:
  /// Every source must have meshes. Both must outlive this.
  ClipSurfaces(const JoinedClips& clips, Executor& executor);

  /// Between the cut's two frames, as they were captured.
  LookDistance compare(const Cut& cut);

  /// It is valid until the next call.
  MosaicFrame frame_of(const Step& step);

 private:
  FrameDecoder& decode(std::size_t frame);
  [[nodiscard]] Eigen::Isometry3f joined_from_world(std::size_t frame) const;
  BodyMesh body_mesh(std::size_t frame, const Eigen::Isometry3f& place_from_joined);
  const Look& look_of(std::size_t frame);
  std::vector<Eigen::Vector3f> bent_vertices(std::size_t frame, const Bend& bend);

  const JoinedClips* clips_;
  std::deque<PerformerReader> readers_;
  std::map<std::size_t, Look> looks_;
  /// The frames of the last cut, the earlier first, and their benders, which work where that one
  /// is.
  std::pair<std::size_t, std::size_t> bent_cut_;
  std::array<MeshBender, 2> benders_;
  FrameMover mover_;
};

}  // namespace telemesh
