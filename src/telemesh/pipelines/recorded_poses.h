#pragma once

#include <future>
#include <memory>
#include <optional>
#include <vector>

#include "telemesh/broadcast/performer_reader.h"
#include "telemesh/pipelines/live_poses.h"
#include "telemesh/pipelines/recorded_bodies.h"

namespace telemesh {

/// Makes poses and stored meshes of a recorded performer's meshes, as they are played.
class PosesOfRecording {
 public:
  /// `indices` as for RecordedBodies, and the rest as for LivePoses.
  PosesOfRecording(const CastMember& member, const std::vector<std::size_t>& indices,
                   const StreamJob& job, Uplink& uplink, StreamOutlet& outlet, Progress& progress);

  /// Of the performer's frame `index`, with the number and times of `header`. Meshes are stored
  /// only for someone who `is_wanted` as poses, but for the first.
  void play(std::size_t index, const MessageHeader& header, bool is_wanted);

  LivePoses& poses() { return poses_; }

 private:
  void decode_ahead(std::size_t index);
  [[nodiscard]] MosaicFrame decoded(std::size_t index);

  CastMember member_;
  bool waits_for_bodies_;
  RecordedBodies bodies_;
  LivePoses poses_;
  /// After so many more, the recording has shown all that it has.
  std::size_t frames_to_look_at_;
  PerformerReader reader_;
  std::size_t decoding_index_ = 0;
  /// It has `reader_` until it is done.
  std::future<MosaicFrame> decoding_;
};

/// Advises a recording's own stored meshes. Their order in the file is that in which they help.
class StoredMeshesOfRecording {
 public:
  /// All references, and all that the member points to, must outlive this.
  StoredMeshesOfRecording(const CastMember& member, Uplink& uplink);

  /// The performer's frame `index` has gone.
  void play(std::size_t index);

  MeshAdviser& adviser() { return adviser_; }

 private:
  std::shared_ptr<const Asset> newest_lacked(std::span<const std::string> held,
                                             std::span<const std::string> pruned);

  CastMember member_;
  /// How many of them the frame that plays may wear, and the most that any has.
  std::size_t due_ = 0;
  std::size_t reached_ = 0;
  std::vector<bool> is_damaged_;
  MeshAdviser adviser_;
};

}  // namespace telemesh
