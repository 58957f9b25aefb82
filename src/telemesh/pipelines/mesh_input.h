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
/// take or a camera's recording is reconstructed with the default options. Failures are
/// InputErrors.
class MeshInput {
 public:
  /// `executor` and `progress` must outlive this.
  MeshInput(const std::filesystem::path& path, Executor& executor, Progress& progress,
            const PaintOptions& paint = {});

  [[nodiscard]] std::span<const int> frame_numbers() const {
    if (recording_) return recording_->timeline().frame_numbers();
    return take_ ? take_->frame_numbers() : sequence_->frame_numbers();
  }

  Mesh read(int number);

  /// Mesh files count as 30 frames a second.
  [[nodiscard]] std::int64_t timestamp_us(int number) const;

 private:
  Progress* progress_;
  std::unique_ptr<MeshSequence> sequence_;
  std::unique_ptr<RecordingMeshes> recording_;
  std::unique_ptr<FrameSource> take_;
  std::unique_ptr<MeshMaker> maker_;
  FrameGroup group_;
  std::set<std::string> warned_;
};

}  // namespace telemesh
