#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/pipelines/casting.h"
#include "telemesh/studio/virtual_detector.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {

struct SimulateJob {
  std::filesystem::path output;
  /// None is an empty stage.
  std::vector<Role> roles = {Role()};
  /// Its frame count is not used.
  StudioOptions studio = {};
  /// By default the longest performance, or a second if nothing moves. A range with an end may run
  /// past that: see Act::loops.
  FrameRanges frames = {};
  bool with_audio = false;
  bool with_keypoints = false;
  DetectorFlaws detector = {};
  bool overwrite = false;
};

struct SimulatedPerformer {
  std::string name;
  double duration_s = 0;
  /// Metres in one of its units.
  float scale = 1;
  /// It has rows in truth/skeleton.csv, and keypoints.
  bool is_human = false;
};

struct SimulatedCamera {
  std::string name;
  CameraFlaws flaws;
  std::vector<int> dropped_frames;
};

struct SimulateReport {
  std::filesystem::path output;
  StudioOptions studio;
  std::vector<int> frames;
  std::vector<SimulatedPerformer> performers;
  std::vector<SimulatedCamera> cameras;
  double total_ms = 0;
};

/// Films the roles in the virtual studio, and writes a take with truth/, as docs/simulation.md
/// defines it. The same job gives the same bytes on any executor. Throws InputError.
SimulateReport simulate_take(const SimulateJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
