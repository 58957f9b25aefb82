#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <span>

#include "telemesh/capture/take_source.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/pipelines/mesh_maker.h"

namespace telemesh {

/// Meshes by frame number, from whatever the user names: files are read, and a take is
/// reconstructed with the default options. Failures are InputErrors.
class MeshInput {
 public:
  /// `executor` and `progress` must outlive this.
  MeshInput(const std::filesystem::path& path, Executor& executor, Progress& progress);

  [[nodiscard]] std::span<const int> frame_numbers() const {
    return take_ ? take_->frame_numbers() : sequence_->frame_numbers();
  }

  Mesh read(int number);

 private:
  Progress* progress_;
  std::unique_ptr<MeshSequence> sequence_;
  std::unique_ptr<TakeSource> take_;
  std::unique_ptr<MeshMaker> maker_;
  FrameGroup group_;
  std::set<std::string> warned_;
};

}  // namespace telemesh
