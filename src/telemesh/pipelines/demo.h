#pragma once

#include <filesystem>

#include "telemesh/pipelines/reconstruct_take.h"

namespace telemesh {

struct DemoJob {
  /// Empty for the built-in performer, filmed by four virtual cameras.
  std::filesystem::path take;
  /// Gets demo.glb, demo.png, demo.tmv and demo.html.
  std::filesystem::path folder = "out";
  /// By default three seconds of the built-in performer, or all of a take.
  FrameRanges frames;
  ReconstructionOptions options;
};

struct DemoReport {
  ReconstructReport reconstruction;
  std::filesystem::path picture;
  /// Empty if the method gives open meshes, which a stream cannot hold.
  std::filesystem::path page = {};
};

/// The whole pipeline, to an animation, a picture of it, and a page that plays it. Throws
/// InputError.
DemoReport run_demo(const DemoJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
