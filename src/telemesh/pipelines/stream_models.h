#pragma once

#include <filesystem>
#include <memory>

#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/recording.h"
#include "telemesh/pipelines/deforming_input.h"

namespace telemesh {

/// Whether it names a mesh file, a folder of them, or a pattern of their names.
bool is_model_input(const std::filesystem::path& path);

/// Codes such an input once, so that a room can play it as any other recording. Its file is gone at
/// once, and stays readable while it is open. Throws InputError.
std::unique_ptr<Recording> record_models(const std::filesystem::path& path, Executor& executor,
                                         Progress& progress);

/// Likewise as a deforming object, with the default options.
std::unique_ptr<Recording> record_spectra(DeformingInput& input, Progress& progress);

/// The performer's name for a file, a folder or a pattern of meshes.
std::string name_of_models(const std::filesystem::path& path);

}  // namespace telemesh
