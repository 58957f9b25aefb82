#pragma once

#include "telemesh/broadcast/avatar_sender.h"
#include "telemesh/broadcast/frame_mover.h"
#include "telemesh/broadcast/performer_reader.h"
#include "telemesh/broadcast/skeleton_reader.h"
#include "telemesh/playback/graph_walker.h"

namespace telemesh {

/// Whether its one performer's frames are a loop or a motion graph.
inline bool holds_graph(const Recording& recording) {
  return recording.performers().size() == 1 && recording.performers()[0].graph;
}

/// The frames of such a recording, wherever a walk takes them. Failures are InputErrors.
class StoredGraph {
 public:
  /// Both must outlive this.
  StoredGraph(const Recording& recording, Executor& executor);

  [[nodiscard]] const MotionGraph& graph() const { return graph_; }
  [[nodiscard]] const Recording& recording() const { return *recording_; }
  [[nodiscard]] const RecordedPerformer& performer() const { return recording_->performers()[0]; }

  /// None if it has meshes.
  [[nodiscard]] Outfit outfit() const;

  TrackedBody body(const WalkedFrame& walked);

  /// It is valid until the next call.
  MosaicFrame mesh(const WalkedFrame& walked);

 private:
  const Recording* recording_;
  MotionGraph graph_;
  SkeletonReader skeletons_;
  PerformerReader meshes_;
  FrameMover mover_;
};

}  // namespace telemesh
