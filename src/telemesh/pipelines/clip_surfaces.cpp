#include "telemesh/pipelines/clip_surfaces.h"

#include "telemesh/animation/moved_body.h"

namespace telemesh {

ClipSurfaces::ClipSurfaces(const JoinedClips& clips, Executor& executor) : clips_(&clips) {
  for (const SourceClip& source : clips.sources)
    readers_.emplace_back(*source.recording, source.recording->performers()[0], executor);
}

FrameDecoder& ClipSurfaces::decode(std::size_t frame) {
  const PointFrame& own = clips_->points.frames[frame];
  const std::vector<TmvEntry>& entries = clips_->source_of(frame).recording->performers()[0].frames;
  const auto entry = std::ranges::lower_bound(entries, own.number, {},
                                              [](const TmvEntry& e) { return e.header.number; });
  return readers_[static_cast<std::size_t>(own.clip)].decode(
      static_cast<std::size_t>(entry - entries.begin()));
}

Eigen::Isometry3f ClipSurfaces::joined_from_world(std::size_t frame) const {
  return clips_->joined_from_world[static_cast<std::size_t>(clips_->points.frames[frame].clip)];
}

BodyMesh ClipSurfaces::body_mesh(std::size_t frame, const Eigen::Isometry3f& place_from_joined) {
  const Eigen::Isometry3f place_from_world = place_from_joined * joined_from_world(frame);
  BodyMesh own{decode(frame).shape(),
               moved_body(clips_->tracked_body(frame),
                          place_from_world * clips_->source_of(frame).level_from_world.inverse())};
  for (Eigen::Vector3f& position : own.mesh.positions) position = place_from_world * position;
  return own;
}

const Look& ClipSurfaces::look_of(std::size_t frame) {
  if (const auto known = looks_.find(frame); known != looks_.end()) return known->second;
  const Mesh mesh = decode(frame).painted({.appearance = Appearance::kVertexColors});
  if (mesh.positions.empty()) {
    throw InputError("{}: the stage is empty in frame {}.", clips_->source_of(frame).path.string(),
                     clips_->points.frames[frame].number);
  }
  return looks_.emplace(frame, mesh).first->second;
}

LookDistance ClipSurfaces::compare(const Cut& cut) {
  constexpr std::size_t kMostLooks = 128;
  if (looks_.size() > kMostLooks) looks_.clear();
  const Look& entered = look_of(cut.to);
  return look_of(cut.from).distance_to(entered, joined_from_world(cut.from).inverse() *
                                                    cut.left_from_entered.isometry() *
                                                    joined_from_world(cut.to));
}

std::vector<Eigen::Vector3f> ClipSurfaces::bent_vertices(std::size_t frame, const Bend& bend) {
  const bool is_earlier = bend.own < bend.other;
  const Eigen::Isometry3f still = Eigen::Isometry3f::Identity();
  const Eigen::Isometry3f earlier_from_later =
      (is_earlier ? bend.own_from_other : bend.own_from_other.inverse()).isometry();
  const std::pair<std::size_t, std::size_t> cut = std::minmax(bend.own, bend.other);
  if (cut != bent_cut_) {
    const BodyMesh earlier = body_mesh(cut.first, still);
    benders_ = MeshBender::meeting(earlier, body_mesh(cut.second, earlier_from_later));
    bent_cut_ = cut;
  }
  const Eigen::Isometry3f place_from_joined = is_earlier ? still : earlier_from_later;
  std::vector<Eigen::Vector3f> bent =
      benders_[is_earlier ? 0 : 1].bend(body_mesh(frame, place_from_joined), bend.share);
  const Eigen::Isometry3f world_from_place =
      (place_from_joined * joined_from_world(frame)).inverse();
  for (Eigen::Vector3f& position : bent) position = world_from_place * position;
  return bent;
}

MosaicFrame ClipSurfaces::frame_of(const Step& step) {
  std::vector<Eigen::Vector3f> bent;
  if (step.bend) bent = bent_vertices(step.frame, *step.bend);
  FrameDecoder& decoder = decode(step.frame);
  return mover_.move(decoder.frame(), decoder.shape(), bent,
                     step.stretch_from_clip.isometry() * joined_from_world(step.frame));
}

}  // namespace telemesh
