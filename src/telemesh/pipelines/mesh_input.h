#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <span>

#include "telemesh/capture/frame_source.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/pipelines/mesh_maker.h"
#include "telemesh/pipelines/recording_meshes.h"

namespace telemesh {

/// Meshes by frame number, from whatever the user names: files are read, a .tmv is decoded, and a
/// take or a camera's recording is reconstructed with `options`. Failures are
/// InputErrors.
class MeshInput {
 public:
  /// `executor` and `progress` must outlive this.
  MeshInput(const std::filesystem::path& path, Executor& executor, Progress& progress,
            const PaintOptions& paint = {}, const ModelReadOptions& reading = {},
            const ReconstructionOptions& options = {});

  [[nodiscard]] std::span<const int> frame_numbers() const {
    if (recording_) return recording_->timeline().frame_numbers();
    return take_ ? take_->frame_numbers() : sequence_->frame_numbers();
  }

  /// What the frame looks like. A point cloud comes as small dots.
  Mesh read(int number);

  /// Whether the frames were stored as models. Those of a capture become models by model_of().
  [[nodiscard]] bool holds_models() const {
    return sequence_ || (recording_ && recording_->holds_models());
  }

  /// The frame with all that its file holds.
  Model read_model(int number);

  /// Mesh files count as 30 frames a second, unless they are a GLB that has times.
  [[nodiscard]] std::int64_t timestamp_us(int number) const;

 private:
  void warn_once(const std::vector<std::string>& warnings);

  Progress* progress_;
  std::unique_ptr<MeshSequence> sequence_;
  std::unique_ptr<RecordingMeshes> recording_;
  std::unique_ptr<FrameSource> take_;
  std::unique_ptr<MeshMaker> maker_;
  FrameGroup group_;
  std::set<std::string> warned_;
};

}  // namespace telemesh
