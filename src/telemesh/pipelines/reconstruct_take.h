#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "telemesh/broadcast/track_encoder.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/codec/shard_label.h"
#include "telemesh/pipelines/frame_loop.h"
#include "telemesh/pipelines/mesh_maker.h"

namespace telemesh {

struct ReconstructJob {
  /// A .tmv, .glb, .obj or .ply file, or a name with "%06d" for a file for each frame.
  std::filesystem::path output;
  FrameRanges frames;
  ReconstructionOptions options;
  /// A PLY gets vertex colours in place of a texture.
  PaintOptions paint;
  /// If set, it sees each mesh that is written to a mesh file.
  std::function<void(const Mesh&, int frame_number)> on_mesh;
  /// If set, a .tmv of the same frames is written there too.
  std::filesystem::path recording = {};
  /// For a .tmv.
  TrackOptions stream = {};
  /// A .tmv gets the skeletons of the people too.
  bool with_skeletons = false;
  /// If set, only that share is made, and of it only what is not there yet. It needs a .tmv, or a
  /// file for each frame.
  std::optional<Shard> shard = {};
};

struct ReconstructReport {
  std::string source;
  std::filesystem::path output;
  std::vector<std::string> cameras;
  ReconstructionOptions options;
  Eigen::Vector3f voxel_size_m = Eigen::Vector3f::Zero();
  std::string foreground;
  std::vector<CameraSurvey> camera_surveys;
  int threads = 0;
  std::vector<FrameFigures> frames;
  std::vector<SkippedFrame> skipped;
  double total_ms = 0;
  /// Of a shard: the frames that an earlier run had finished.
  std::size_t kept_frames = 0;
};

/// The options, as far as a file of this name can hold them.
PaintOptions paint_for(const std::filesystem::path& output, PaintOptions paint);

/// The main job: from a source's frames to mesh files. Throws InputError.
ReconstructReport reconstruct_take(const FrameSource& source, const ReconstructJob& job,
                                   Executor& executor, Progress& progress);

}  // namespace telemesh
