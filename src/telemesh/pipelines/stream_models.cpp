#include "telemesh/pipelines/stream_models.h"

#include "telemesh/capture/open_frames.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/pipelines/convert.h"
#include "telemesh/pipelines/encode_spectral.h"
#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {

bool is_model_input(const std::filesystem::path& path) {
  std::error_code error;
  if (has_frames(path)) return false;
  if (!std::filesystem::is_directory(path, error)) return is_model_extension(extension_of(path));
  for (std::filesystem::directory_iterator entry(path, error), end; !error && entry != end;
       entry.increment(error)) {
    if (is_model_extension(extension_of(entry->path()))) return true;
  }
  return false;
}

std::unique_ptr<Recording> record_models(const std::filesystem::path& path, Executor& executor,
                                         Progress& progress) {
  const ScratchFile clip(std::filesystem::temp_directory_path() / "models.tmv", ".tmv");
  ConvertJob job;
  job.inputs = {path};
  job.output = clip.path();
  convert_files(job, executor, progress);
  return std::make_unique<Recording>(clip.path(), path);
}

std::unique_ptr<Recording> record_spectra(DeformingInput& input, Progress& progress) {
  const ScratchFile clip(std::filesystem::temp_directory_path() / "spectra.tmv", ".tmv");
  encode_spectral(input, {.output = clip.path()}, progress);
  return std::make_unique<Recording>(clip.path(), input.path());
}

std::string name_of_models(const std::filesystem::path& path) {
  return performer_name_of(NamePattern::parse(path) ? path.parent_path() / "." : path);
}

}  // namespace telemesh
