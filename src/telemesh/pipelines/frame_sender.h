#pragma once

#include <future>

#include "telemesh/network/packet.h"
#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/load_governor.h"
#include "telemesh/pipelines/stream_job.h"
#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {

/// Throws InputError unless the job's meshes can travel in a stream.
void check_streamable(const StreamJob& job);

/// Reconstructs frames as they come and publishes them. Each is encoded on a thread of its own,
/// while the next is reconstructed.
class FrameSender {
 public:
  /// Surveys the source. All references must outlive this. Throws InputError.
  FrameSender(const FrameSource& source, const StreamJob& job, Uplink& uplink, Executor& executor,
              Progress& progress, StreamReport& report);

  /// The number and time are those that viewers get. `skipped` frames were passed over just before.
  void send(const FrameGroup& group, int number, std::int64_t timestamp_us, Moment arrival,
            std::size_t skipped);

  /// Waits until the last frame is published.
  void flush();
  [[nodiscard]] bool is_flushed() const { return !encoding_.valid(); }

  /// After a farewell: the next frame introduces the performer again.
  void restart() { broadcaster_.restart(); }

  [[nodiscard]] const MeshMaker& maker() const { return maker_; }

 private:
  struct Encoded {
    std::size_t bytes;
    StageTimes stages;
  };

  void keep_up(std::size_t skipped);

  const StreamJob* job_;
  Uplink* uplink_;
  Progress* progress_;
  StreamReport* report_;
  MeshMaker maker_;
  TakeBroadcaster broadcaster_;
  LoadGovernor governor_;
  /// From the first frame on.
  std::optional<Stopwatch> since_start_;
  double earlier_duration_s_;
  bool has_warned_ = false;
  /// Last, so that it is waited for before the rest goes.
  std::future<Encoded> encoding_;
};

}  // namespace telemesh
