#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/broadcast/skeleton_reader.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/recording_timeline.h"

namespace telemesh {

/// The people in the frames of a recorded performer. Where the file has no skeletons, a thread of
/// low priority finds them from the surfaces, once, and ahead of whoever plays them.
class RecordedBodies {
 public:
  /// `indices` are of the frames that will be played, in that order. All that the member points to
  /// must outlive this.
  RecordedBodies(const CastMember& member, std::vector<std::size_t> indices);

  /// Absent if that frame is not reached yet, unless it `waits`. A damaged frame has nobody.
  std::optional<std::vector<TrackedBody>> at(std::size_t index, bool waits);

 private:
  void track_all(const std::stop_token& stop, const std::vector<std::size_t>& indices);
  std::vector<TrackedBody> stored_at(std::size_t index);

  CastMember member_;
  SkeletonReader stored_;
  std::mutex mutex_;
  std::condition_variable changed_;
  /// By frame, each a key of the skeleton track, which is a tenth of the size. Empty until found.
  std::vector<std::string> found_;
  bool is_done_ = false;
  std::jthread thread_;
};

/// Those people in the chosen frames of a recording's first performer. Throws InputError.
std::vector<TrackedFrame> recorded_frames(const Recording& recording, const FrameRanges& ranges,
                                          Progress& progress);

}  // namespace telemesh
