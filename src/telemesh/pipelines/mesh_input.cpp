#include "telemesh/pipelines/mesh_input.h"

namespace telemesh {

MeshInput::MeshInput(const std::filesystem::path& path, Executor& executor, Progress& progress)
    : progress_(&progress) {
  if (is_take(path)) {
    take_ = std::make_unique<TakeSource>(open_take(path));
    maker_ = std::make_unique<MeshMaker>(*take_, ReconstructionOptions(), PaintOptions(), executor,
                                         progress);
  } else {
    sequence_ = std::make_unique<MeshSequence>(path);
  }
}

Mesh MeshInput::read(int number) {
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
