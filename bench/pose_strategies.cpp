#include "pose_strategies.h"

#include "telemesh/broadcast/recorded_poses.h"
#include "telemesh/broadcast/stored_mesh_maker.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/deformation/surface_weights.h"

namespace telemesh::bench {
namespace {

/// Of a forearm, a hand, a shin or a foot, with anything but its neighbours. Armpits and the crotch
/// are nearly always welded a little, and do not count.
bool is_touch(const Seam& seam) {
  const auto is_outer = [](Bone bone) {
    return bone >= Bone::kLeftShin || (bone >= Bone::kLeftForearm && bone <= Bone::kRightHand);
  };
  return (is_outer(seam.first) || is_outer(seam.second)) &&
         kBoneParents[index_of(seam.second)] != index_of(seam.first);
}

SegmentedMesh segmented(const StageSnapshot& snapshot, float voxel_m) {
  const TrackedBody& body = snapshot.bodies[0];
  return segment_mesh(mesh_of_person(snapshot.stage(voxel_m), snapshot.bodies, 0), body.physique,
                      body.pose);
}

}  // namespace

std::int64_t MeshSupply::transit_us() const {
  constexpr double kPoseBitRate = 30 * 8 * (MessageHeader::kSize + kLargestPosePayload);
  if (!bit_rate) return 0;
  return std::llround(8e6 * static_cast<double>(PoseSenderOptions().mesh_bytes) /
                      (*bit_rate - kPoseBitRate));
}

RigidMesh::RigidMesh(const StageSnapshot& snapshot, float voxel_m) {
  const SegmentedMesh parts = segmented(snapshot, voxel_m);
  const BoneFrames frames = bone_frames(snapshot.bodies[0].physique, snapshot.bodies[0].pose);
  surface_ = {
      {parts.mesh.positions, vertex_normals(parts.mesh)}, rigid_weights(parts.segments), frames};
  triangles_ = parts.mesh.triangles;
  seams = find_seams(parts.mesh, parts.segments, frames);
  has_welds = std::ranges::any_of(seams, is_touch);
}

Mesh RigidMesh::posed(const TrackedBody& body) const {
  SurfacePoints points;
  pose_surface(surface_, bone_frames(body.physique, body.pose), points);
  Mesh mesh;
  mesh.positions = std::move(points.positions);
  mesh.triangles = triangles_;
  return mesh;
}

Asset stored_asset_of(const StageSnapshot& snapshot) {
  const TrackedBody& body = snapshot.bodies[0];
  const SegmentedMesh parts = segmented(snapshot, StageSnapshot::kScoredVoxelM);
  const StoredMesh mesh{
      .physique = body.physique,
      .pose = body.pose,
      .seams = find_seams(parts.mesh, parts.segments, bone_frames(body.physique, body.pose)),
      .model = StoredMeshMaker(snapshot, 0).make(PoseSenderOptions().mesh_bytes)};
  return *make_asset(value_or_throw(encode_stored_mesh(mesh), "a stored mesh"));
}

Mesh posed_asset(const Asset& asset, const TrackedBody& body) {
  PoseReceiver receiver({.repository = {.worst_score = 1e9F}});
  ok_or_throw(receiver.add_mesh(asset), "a stored mesh");
  TrackedBody first = body;
  first.person = 0;
  return mesh_of_layer(receiver.show({&first, 1}, 0)[0].shown, nullptr);
}

PosePlayer::PosePlayer(const PoseClip& clip, const MeshSupply& supply)
    : clip_(&clip),
      supply_(supply),
      sender_({.is_live = false, .mesh_interval_us = supply.interval_us, .draft_bytes = 0}) {
  for (const PoseSearch search :
       {PoseSearch::kLastMesh, PoseSearch::kThreshold, PoseSearch::kExhaustive}) {
    receivers_.emplace_back(PoseReceiverOptions{.repository = {.search = search}});
  }
}

void PosePlayer::send_last(int frame, std::int64_t time_us) {
  const auto snapshot = clip_->snapshots.find(frame);
  if (last_ == nullptr && snapshot != clip_->snapshots.end() &&
      (!rigid_ || time_us - last_left_us_ >= supply_.interval_us)) {
    last_ = &snapshot->second;
    last_left_us_ = time_us;
  }
  if (last_ == nullptr || (rigid_ && time_us - last_left_us_ < supply_.transit_us())) return;
  rigid_.emplace(*last_);
  ok_or_throw(receivers_[0].add_mesh(stored_asset_of(*last_)), clip_->name);
  last_ = nullptr;
}

void PosePlayer::send_chosen(std::int64_t time_us) {
  if (!chosen_) {
    chosen_ = sender_.most_helpful(sent_);
    chosen_due_us_ = time_us + (sent_.empty() ? 0 : supply_.transit_us());
  }
  if (!chosen_ || time_us < chosen_due_us_) return;
  for (std::size_t r = 1; r < receivers_.size(); ++r)
    ok_or_throw(receivers_[r].add_mesh(*chosen_), clip_->name);
  sent_.push_back(std::exchange(chosen_, nullptr)->name);
  ++meshes_sent;
}

bool PosePlayer::play(int frame) {
  const std::int64_t time_us = std::llround(frame * 1e6 / 30);
  const std::vector<TrackedBody>& tracked = clip_->bodies[frame];
  const std::string message = sender_.add_frame(tracked, {.timestamp_us = time_us}, [&] {
    const auto found = clip_->snapshots.find(frame);
    return MosaicFrame{found == clip_->snapshots.end() ? nullptr : &found->second.surface, nullptr,
                       nullptr};
  });
  send_last(frame, time_us);
  send_chosen(time_us);
  const std::vector<TrackedBody> bodies = *read_pose_payload(read_message(message)->payload);
  for (std::size_t r = 1; r < receivers_.size(); ++r)
    figures_[r] = receivers_[r].show(bodies, time_us);
  // The baselines get the same skeletons.
  if (!bodies.empty()) {
    pose_bytes.push_back(message.size() - MessageHeader::kSize);
    body_ = bodies[0];
    body_.person = 0;
  }
  figures_[0] = receivers_[0].show({&body_, bodies.empty() ? 0U : 1U}, time_us);
  if (!rigid_ || std::ranges::any_of(figures_, [](const auto& all) { return all.empty(); }))
    return false;
  held_frames += figures_[2][0].is_held ? 1 : 0;
  return true;
}

Mesh PosePlayer::shown(Strategy strategy) const {
  if (strategy == Strategy::kLastRigid) return rigid_->posed(body_);
  return mesh_of_layer(figures_[static_cast<std::size_t>(strategy) - 1][0].shown, nullptr);
}

}  // namespace telemesh::bench
