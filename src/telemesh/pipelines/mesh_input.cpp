#include "telemesh/pipelines/mesh_input.h"

#include "telemesh/capture/open_frames.h"
#include "telemesh/geometry/point_dots.h"
#include "telemesh/io/model_mesh.h"

namespace telemesh {

MeshInput::MeshInput(const std::filesystem::path& path, Executor& executor, Progress& progress,
                     const PaintOptions& paint, const ModelReadOptions& reading,
                     const ReconstructionOptions& options)
    : progress_(&progress) {
  if (has_frames(path)) {
    take_ = open_frames(path, {}, executor, progress);
    maker_ = std::make_unique<MeshMaker>(*take_, options, paint, executor, progress);
  } else if (is_recording(path)) {
    recording_ = std::make_unique<RecordingMeshes>(path, paint, executor);
    if (const std::string& problem = recording_->recording().problem(); !problem.empty())
      progress.warn(problem);
  } else {
    sequence_ = std::make_unique<MeshSequence>(path, reading);
  }
}

std::int64_t MeshInput::timestamp_us(int number) const {
  if (recording_) return recording_->timeline().time_us(number);
  return take_ ? take_->timestamp_us(number) : sequence_->timestamp_us(number);
}

Mesh MeshInput::read(int number) {
  if (take_) {
    take_->read(number, group_);
    return maker_->make(group_);
  }
  std::vector<std::string> warnings;
  Mesh mesh;
  if (recording_) {
    mesh = recording_->read(number);
  } else if (const Model model = read_model(number); model.triangles.empty()) {
    mesh = mesh_of(model, warnings);
  } else {
    if (model.rig && !model.rig->clips.empty())
      warnings.emplace_back("its animations are not played: this is its rest pose.");
    mesh = welded_surface_of(model, sequence_->path_of(number).string(), warnings);
  }
  warn_once(warnings);
  if (holds_models() && mesh.triangles.empty()) return dots_of(mesh);
  return mesh;
}

Model MeshInput::read_model(int number) {
  if (recording_) return recording_->read_model(number);
  if (take_) return model_of(read(number));
  std::vector<std::string> warnings;
  Model model = sequence_->read_model(number, warnings);
  warn_once(warnings);
  return model;
}

void MeshInput::warn_once(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    if (warned_.insert(warning).second) progress_->warn(warning);
  }
}

}  // namespace telemesh
