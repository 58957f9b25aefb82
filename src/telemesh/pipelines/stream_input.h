#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "telemesh/io/recording.h"
#include "telemesh/pipelines/editable_object.h"
#include "telemesh/pipelines/stream_take.h"

namespace telemesh {

/// What `serve` and `send` stream: a take, cameras' recordings, a .tmv, a BVH motion, a mesh
/// or a sequence of them, or the built-in performer.
class StreamInput {
 public:
  /// Opens it, so that a bad one is known before anything is sent. `cameras` are those of a take
  /// to use, or none for all. Throws InputError.
  StreamInput(const std::filesystem::path& path, std::span<const std::string> cameras,
              Executor& executor, Progress& progress);

  /// The same for a job, whose mode may ask for meshes as a deforming object.
  StreamInput(const std::filesystem::path& path, std::span<const std::string> cameras,
              const StreamJob& job, Executor& executor, Progress& progress);

  /// The built-in performer's dance, before four simulated cameras.
  static StreamInput demo();

  /// Whether it is what cameras filmed, which is reconstructed on the way.
  [[nodiscard]] bool is_filmed() const { return source_ != nullptr; }

  /// Whether it is models that do not move.
  [[nodiscard]] bool is_still() const;

  /// See stream_take().
  void stream(const StreamJob& job, const UplinkMaker& make_uplink, Executor& executor,
              Progress& progress, StreamReport& report) const;

 private:
  StreamInput() = default;

  std::unique_ptr<FrameSource> source_;
  std::unique_ptr<Recording> recording_;
  std::unique_ptr<EditableObject> editable_;
  std::filesystem::path motion_;
  /// The performer's, if the recording was made from mesh files.
  std::string models_name_;
};

}  // namespace telemesh
