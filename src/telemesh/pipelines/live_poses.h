#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "telemesh/broadcast/pose_sender.h"
#include "telemesh/pipelines/mesh_adviser.h"
#include "telemesh/pipelines/stream_outlet.h"

namespace telemesh {

/// The poses and stored meshes that a live sender makes of one performer's frames.
class LivePoses {
 public:
  /// Loads the job's repository, if it has one. All references must outlive this. Throws InputError
  /// if it could not be saved there.
  LivePoses(const StreamJob& job, Uplink& uplink, StreamOutlet& outlet, Progress& progress);
  LivePoses(const LivePoses&) = delete;
  LivePoses& operator=(const LivePoses&) = delete;
  /// Saves the repository, since a stream mostly ends by an interruption.
  ~LivePoses();

  /// Publishes the frame's pose, and answers the room. See PoseSender::add_frame().
  void send(std::span<const TrackedBody> bodies, const MessageHeader& header,
            FunctionRef<MosaicFrame()> frame);

  /// Begins to store a mesh of the first frame, before anyone watches. Nothing is published.
  void rehearse(std::span<const TrackedBody> bodies, std::int64_t timestamp_us,
                FunctionRef<MosaicFrame()> frame);

  [[nodiscard]] bool wants_frame(std::int64_t timestamp_us) const {
    return sender_.wants_frame(timestamp_us);
  }

  /// Whether viewers could do with the poses alone: someone is tracked, and has a mesh or soon
  /// will.
  [[nodiscard]] bool is_usable() const { return is_usable_; }
  [[nodiscard]] bool has_meshes() const { return has_meshes_; }

  void restart() { adviser_.restart(); }

  /// After the last frame. Throws InputError if the job is for poses, and nobody was found.
  void finish();

  /// Of the stored meshes that went.
  [[nodiscard]] std::uint64_t bytes() const { return adviser_.bytes(); }

 private:
  void judge_use(bool has_bodies, std::int64_t timestamp_us);
  void save();

  bool is_pose_mode_;
  /// Empty once there is nothing more to save.
  std::filesystem::path repository_;
  std::uint32_t sender_number_;
  StreamOutlet* outlet_;
  Progress* progress_;
  PoseSender sender_;
  MeshAdviser adviser_;
  std::optional<std::int64_t> first_frame_us_;
  std::optional<std::int64_t> first_seen_us_;
  std::optional<std::int64_t> last_seen_us_;
  bool has_meshes_ = false;
  std::atomic<bool> is_usable_ = false;
  bool has_warned_ = false;
};

}  // namespace telemesh
