#include "telemesh/io/output_batch.h"

#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

OutputBatch*& current_batch() {
  thread_local OutputBatch* batch = nullptr;
  return batch;
}

}  // namespace

OutputBatch::OutputBatch() : outer_(std::exchange(current_batch(), this)) {}

OutputBatch::~OutputBatch() {
  current_batch() = outer_;
  std::error_code ignored;
  for (const Held& file : held_) std::filesystem::remove(file.draft, ignored);
}

bool OutputBatch::hold(const std::filesystem::path& draft, const std::filesystem::path& target) {
  if (current_batch() == nullptr) return false;
  current_batch()->held_.push_back({draft, target});
  return true;
}

std::filesystem::path OutputBatch::draft_of(const std::filesystem::path& output) const {
  for (const Held& file : held_) {
    if (real_path(file.target) == real_path(output)) return file.draft;
  }
  return output;
}

void OutputBatch::commit() {
  for (Held& file : held_) {
    std::error_code error;
    std::filesystem::rename(file.draft, file.target, error);
    if (error) throw InputError("{} cannot be written: {}.", file.target.string(), error.message());
    file.draft.clear();
  }
  held_.clear();
}

}  // namespace telemesh
