#pragma once

#include <atomic>
#include <mutex>
#include <string>

#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/stream_job.h"
#include "telemesh/pipelines/track_budget.h"

namespace telemesh {

/// The way from one performer's encoders to their uplink, which holds them to the job's mode and
/// cap.
class StreamOutlet {
 public:
  /// The performer has this `share` of the cap. The uplink must outlive this. Throws InputError if
  /// its server is too old for the mode.
  StreamOutlet(const StreamJob& job, Uplink& uplink, double share = 1);

  /// Bits a second, or 0 for none.
  [[nodiscard]] double cap() const { return cap_; }

  /// See TrackBudget.
  void trust();

  /// Whether poses are to be made at all.
  [[nodiscard]] bool takes_poses() const { return takes_poses_; }

  /// Once for each frame: the tracks to make of it. Throws InputError as Uplink::demand() does.
  TrackSet tracks(bool has_poses);

  /// Whether poses are all that viewers get.
  [[nodiscard]] bool is_at_poses();

  /// From any thread.
  void publish(std::string message);

  /// Of the messages that went.
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  Uplink* uplink_;
  StreamMode mode_;
  double cap_;
  bool takes_poses_;
  std::atomic<std::uint64_t> bytes_ = 0;
  std::mutex mutex_;
  TrackBudget budget_;
};

}  // namespace telemesh
