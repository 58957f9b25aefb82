#include "telemesh/pipelines/stored_graph.h"

#include "telemesh/animation/moved_body.h"
#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/avatar_files.h"

namespace telemesh {

StoredGraph::StoredGraph(const Recording& recording, Executor& executor)
    : recording_(&recording),
      skeletons_(recording, performer()),
      meshes_(recording, performer(), executor) {
  const std::optional<TmvEntry>& entry = performer().graph;
  if (!entry) throw InputError("{} holds no motion graph.", recording.name());
  graph_ = value_or_throw(read_graph(recording.read_payload(*entry)), recording.name());
  const std::size_t count = graph_.frame_count();
  if (performer().frames.size() != count || performer().skeletons.size() != count) {
    throw InputError(
        "{}: its motion graph has {} frames, and {} are whole.\nCopy it, or make it, again.",
        recording.name(), count, std::min(performer().frames.size(), performer().skeletons.size()));
  }
}

Outfit StoredGraph::outfit() const {
  return performer().is_avatar() ? read_recorded_outfit(*recording_, performer()) : Outfit();
}

TrackedBody StoredGraph::body(const WalkedFrame& walked) {
  const std::vector<TrackedBody> bodies = skeletons_.decode(walked.frame);
  if (bodies.empty())
    throw InputError("{}: frame {} has no skeleton.", recording_->name(), walked.frame);
  return moved_body(bodies[0], walked.world_from_frame.isometry());
}

MosaicFrame StoredGraph::mesh(const WalkedFrame& walked) {
  FrameDecoder& decoder = meshes_.decode(walked.frame);
  return mover_.move(decoder.frame(), decoder.shape(), {}, walked.world_from_frame.isometry());
}

}  // namespace telemesh
