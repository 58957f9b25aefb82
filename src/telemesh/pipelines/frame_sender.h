#pragma once

#include <future>

#include "telemesh/network/packet.h"
#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/lazy_group.h"
#include "telemesh/pipelines/live_poses.h"
#include "telemesh/pipelines/load_governor.h"
#include "telemesh/pipelines/stream_job.h"
#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {

/// Throws InputError unless the job's meshes can travel in a stream.
void check_streamable(const StreamJob& job);

/// How the job's frames are coded.
BroadcastOptions live_options(const StreamJob& job);

/// Reconstructs frames as they come and publishes them. Each is encoded on a thread of its own,
/// while the next is reconstructed.
class FrameSender {
 public:
  /// Surveys the source. All references must outlive this. Throws InputError.
  FrameSender(const FrameSource& source, const StreamJob& job, Uplink& uplink, Executor& executor,
              Progress& progress, StreamReport& report);

  /// The number and time are those that viewers get. `skipped` frames were passed over just before.
  void send(const FrameGroup& group, int number, std::int64_t timestamp_us, Moment arrival,
            std::size_t skipped, const ColorLoader& load_color = {});

  /// The same from live cameras' compressed images, of whose colour it decodes only what it sends.
  /// False if none has depth. The first damaged image is a warning.
  bool send(const PackedGroup& packed, Moment arrival, std::size_t skipped);

  /// Waits until the last frame is published.
  void flush();
  [[nodiscard]] bool is_flushed() const { return !encoding_.valid(); }

  /// After a farewell: the next frame introduces the performer again.
  void restart();

  /// Before anyone watches: begins to store a mesh of this frame, so that the first viewer on a
  /// slow link need not wait for one. The first frame that is sent must have this time.
  void rehearse(const FrameGroup& group, std::int64_t timestamp_us);

  /// After the last frame, and before the goodbye. Throws InputError.
  void finish();

  [[nodiscard]] const MeshMaker& maker() const { return maker_; }

 private:
  void keep_up(std::size_t skipped);
  bool should_find_people(const TrackSet& tracks, std::size_t skipped);
  void encode(const TrackSet& tracks);
  void count_bytes();

  std::span<const Camera> cameras_;
  Executor* executor_;
  const StreamJob* job_;
  Uplink* uplink_;
  Progress* progress_;
  StreamReport* report_;
  StreamOutlet outlet_;
  MeshMaker maker_;
  TakeBroadcaster broadcaster_;
  std::optional<LivePoses> poses_;
  LoadGovernor governor_;
  LoadGovernor tracking_governor_;
  /// From the first frame on.
  std::optional<Stopwatch> since_start_;
  double earlier_duration_s_;
  std::uint64_t earlier_bytes_;
  /// Its frames come from capture nodes.
  bool is_live_ = false;
  bool has_warned_ = false;
  bool has_warned_of_damage_ = false;
  LazyGroup unpacked_;
  /// Last, so that it is waited for before the rest goes.
  std::future<StageTimes> encoding_;
};

}  // namespace telemesh
