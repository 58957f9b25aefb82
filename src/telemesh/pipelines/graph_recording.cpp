#include "telemesh/pipelines/graph_recording.h"

#include "telemesh/animation/moved_body.h"
#include "telemesh/animation/shortest_turn.h"
#include "telemesh/broadcast/body_broadcaster.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/motion_graph/even_frames.h"
#include "telemesh/motion_graph/pose_bending.h"

namespace telemesh {

namespace {

MessageHeader even_header(std::size_t frame, double frame_time_s) {
  return {.sender = 1,
          .number = static_cast<int>(frame),
          .timestamp_us = std::llround(1e6 * static_cast<double>(frame) * frame_time_s)};
}

/// The walk begins at the origin of a floor that is exactly level, so that it never leaves it.
PerformerCard card_of_graph(const JoinedClips& clips, const GraphPlan& plan) {
  PerformerCard card{plan.graph.clips[0]};
  if (const SourceClip& first = clips.sources[0]; first.recording) {
    const Eigen::Isometry3f floor_from_joined =
        first.recording->performers()[0].card.floor_from_world * first.level_from_world.inverse();
    card.floor_from_world = floor_from_joined * shortest_turn(Eigen::Vector3f::UnitY(),
                                                              floor_from_joined.linear().row(1));
  } else {
    // Its lowest joint is the ball of a foot.
    card.floor_from_world.translation().y() =
        -standing_height_m(clips.points.frames, JointSet().set());
  }
  const Eigen::Vector3f start =
      card.floor_from_world * clips.poses[plan.steps[0].frame][0].translation;
  card.floor_from_world.pretranslate(Eigen::Vector3f(-start.x(), 0, -start.z()));
  return card;
}

}  // namespace

void write_graph_recording(const std::filesystem::path& path, const JoinedClips& clips,
                           const GraphPlan& plan, ClipSurfaces* surfaces, const Outfit& outfit,
                           const std::optional<std::string>& matrix, Executor& executor,
                           Progress& progress) {
  TmvWriter writer(path);
  const auto write = [&](const std::string& message) { writer.add(message); };
  BodyBroadcaster broadcaster(card_of_graph(clips, plan), outfit, {}, executor);
  const PoseBender bender(clips.skeleton, clips.body);
  for (const Stretch& stretch : plan.graph.stretches) {
    broadcaster.begin_group();
    for (std::size_t i = stretch.first_frame; i < stretch.first_frame + stretch.frame_count; ++i) {
      progress.advance("cutting", i, plan.steps.size());
      const Step& step = plan.steps[i];
      TrackedBody body;
      body.confidence.fill(1);
      body.physique = clips.physique;
      if (surfaces != nullptr) body = clips.tracked_body(step.frame);
      body.pose = body_pose_of(bender.pose_of(step, clips.poses));
      const MessageHeader header = even_header(i, plan.graph.frame_time_s);
      broadcaster.encode_lead(body, header, {}, write);
      if (i == 0)
        write(write_message({.track = Track::kGraph, .sender = 1}, write_graph(plan.graph)));
      if (i == 0 && matrix) write(*matrix);
      if (surfaces != nullptr)
        broadcaster.encode_mesh(surfaces->frame_of(step), header, {Track::kMesh}, write);
    }
  }
  writer.commit();
}

void write_graph_recording(const std::filesystem::path& path, StoredGraph& stored,
                           const Outfit& outfit, Executor& executor) {
  TmvWriter writer(path);
  const auto write = [&](const std::string& message) { writer.add(message); };
  BodyBroadcaster broadcaster(stored.performer().card, outfit, {}, executor);
  for (std::size_t i = 0; i < stored.graph().frame_count(); ++i)
    broadcaster.encode_lead(stored.body({i}), even_header(i, stored.graph().frame_time_s), {},
                            write);
  copy_graph_messages(stored.recording(), stored.performer(), writer);
  writer.commit();
}

void copy_graph_messages(const Recording& recording, const RecordedPerformer& performer,
                         TmvWriter& writer) {
  for (const std::optional<TmvEntry>& entry : {performer.graph, performer.matrix}) {
    if (entry)
      writer.add(write_message({.track = entry->header.track, .sender = 1},
                               recording.read_payload(*entry)));
  }
}

void write_walk_recording(const std::filesystem::path& path, StoredGraph& stored,
                          std::span<const WalkedFrame> walk, const Outfit& outfit,
                          Executor& executor, Progress& progress) {
  TmvWriter writer(path);
  const auto write = [&](const std::string& message) { writer.add(message); };
  BodyBroadcaster broadcaster(stored.performer().card, outfit ? outfit : stored.outfit(), {},
                              executor);
  for (std::size_t i = 0; i < walk.size(); ++i) {
    progress.advance("walking", i, walk.size());
    const MessageHeader header = even_header(i, stored.graph().frame_time_s);
    broadcaster.encode_lead(stored.body(walk[i]), header, {}, write);
    if (broadcaster.has_meshes())
      broadcaster.encode_mesh(stored.mesh(walk[i]), header, {Track::kMesh}, write);
  }
  writer.commit();
}

}  // namespace telemesh
