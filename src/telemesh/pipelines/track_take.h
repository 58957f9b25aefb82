#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/animation/tracked_motion.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/pipelines/frame_loop.h"
#include "telemesh/reconstruction/reconstructor.h"
#include "telemesh/tracking/tracker.h"

namespace telemesh {

struct TrackJob {
  /// Each a .csv, .bvh, .trc or .glb.
  std::vector<std::filesystem::path> outputs;
  /// Knee and elbow angles, each a .csv, .svg or .png.
  std::vector<std::filesystem::path> angles;
  /// Skeletons on the depth images, each a .png or .mp4.
  std::vector<std::filesystem::path> overlays;
  TrackingMethod method = TrackingMethod::kFit;
  FrameRanges frames;
  ReconstructionOptions options = {.resolution = 6, .bounds = {}};
};

struct TrackReport {
  struct Frame {
    int number = 0;
    std::size_t people = 0;
    double geometry_ms = 0;
    double tracking_ms = 0;
  };
  struct Person {
    int number = 0;
    std::size_t frames = 0;
    Physique physique;
    /// Over the joints that are tracked.
    float mean_confidence = 0;
  };

  std::string source;
  TrackingMethod method = TrackingMethod::kFit;
  std::vector<std::filesystem::path> files;
  std::vector<Frame> frames;
  std::vector<Person> people;
  std::vector<SkippedFrame> skipped;
  /// What the files hold.
  std::vector<TrackedFrame> skeletons = {};
};

/// From a source's frames to motion files. Throws InputError, also if nobody is found: then only
/// the overlays are written.
TrackReport track_take(const FrameSource& source, const TrackJob& job, Executor& executor,
                       Progress& progress);

}  // namespace telemesh
