#include "telemesh/pipelines/mesh_input.h"

#include "telemesh/capture/open_frames.h"

namespace telemesh {

MeshInput::MeshInput(const std::filesystem::path& path, Executor& executor, Progress& progress,
                     const PaintOptions& paint)
    : progress_(&progress) {
  if (has_frames(path)) {
    take_ = open_frames(path, {}, executor, progress);
    maker_ =
        std::make_unique<MeshMaker>(*take_, ReconstructionOptions(), paint, executor, progress);
  } else if (is_recording(path)) {
    recording_ = std::make_unique<RecordingMeshes>(path, paint, executor);
    if (const std::string& problem = recording_->recording().problem(); !problem.empty())
      progress.warn(problem);
  } else {
    sequence_ = std::make_unique<MeshSequence>(path);
  }
}

std::int64_t MeshInput::timestamp_us(int number) const {
  if (recording_) return recording_->timeline().time_us(number);
  return take_ ? take_->timestamp_us(number) : default_timestamp_us(number);
}

Mesh MeshInput::read(int number) {
  if (recording_) return recording_->read(number);
  if (take_) {
    take_->read(number, group_);
    return maker_->make(group_);
  }
  std::vector<std::string> warnings;
  Mesh mesh = sequence_->read(number, warnings);
  for (const std::string& warning : warnings) {
    if (warned_.insert(warning).second) progress_->warn(warning);
  }
  return mesh;
}

}  // namespace telemesh
