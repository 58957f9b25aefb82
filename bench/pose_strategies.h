#pragma once

#include <optional>
#include <string_view>

#include "pose_clip.h"
#include "telemesh/broadcast/pose_sender.h"
#include "telemesh/deformation/bound_surface.h"
#include "telemesh/playback/pose_receiver.h"

namespace telemesh::bench {

/// How often meshes come. The first is there from the start, whatever the strategy.
struct MeshSupply {
  std::string_view name;
  std::int64_t interval_us = 2'000'000;
  /// If set, each mesh takes as long as one with its texture would, beside the skeletons.
  std::optional<double> bit_rate = {};

  [[nodiscard]] std::int64_t transit_us() const;
};

enum class Strategy : std::uint8_t {
  /// The paper's baseline: the last mesh that came, uncut, each segment moved rigidly.
  kLastRigid,
  /// The same meshes, cut and weighted as ours are.
  kLastRigged,
  kThreshold,
  kExhaustive,
};
inline constexpr std::array<std::string_view, 4> kStrategyNames = {"last mesh", "last, our rig",
                                                                   "threshold", "exhaustive"};

/// A captured mesh as the paper rigs it.
class RigidMesh {
 public:
  explicit RigidMesh(const StageSnapshot& snapshot, float voxel_m = StageSnapshot::kStoredVoxelM);
  [[nodiscard]] Mesh posed(const TrackedBody& body) const;

  std::vector<Seam> seams;
  /// Whether limbs touch in it.
  bool has_welds = false;

 private:
  BoundSurface surface_;
  std::vector<Triangle> triangles_;
};

/// A snapshot's first person, as the sender would store them.
Asset stored_asset_of(const StageSnapshot& snapshot);

/// What a receiver that has only this mesh shows.
Mesh posed_asset(const Asset& asset, const TrackedBody& body);

/// One clip under one supply of meshes, with every strategy side by side.
class PosePlayer {
 public:
  /// `clip` must outlive this.
  PosePlayer(const PoseClip& clip, const MeshSupply& supply);

  /// Frames come in order. False until every strategy has someone to show.
  bool play(int frame);
  [[nodiscard]] Mesh shown(Strategy strategy) const;

  /// Of the pose track's payloads so far.
  std::vector<std::size_t> pose_bytes;
  std::size_t meshes_sent = 0;
  std::size_t held_frames = 0;

 private:
  void send_last(int frame, std::int64_t time_us);
  void send_chosen(std::int64_t time_us);

  const PoseClip* clip_;
  MeshSupply supply_;
  PoseSender sender_;
  std::vector<std::string> sent_;
  /// What is on the way, and when it comes.
  std::shared_ptr<const Asset> chosen_;
  std::int64_t chosen_due_us_ = 0;
  const StageSnapshot* last_ = nullptr;
  std::int64_t last_left_us_ = 0;

  std::optional<RigidMesh> rigid_;
  TrackedBody body_;
  /// For the strategies after the first.
  std::vector<PoseReceiver> receivers_;
  std::array<std::span<const PoseFigure>, 3> figures_;
};

}  // namespace telemesh::bench
