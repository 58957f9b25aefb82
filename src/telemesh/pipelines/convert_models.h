#pragma once

#include <filesystem>
#include <vector>

#include "telemesh/pipelines/convert.h"

namespace telemesh {

/// Writes the frames of `inputs`, which stand in for the job's own, to `output`: files of models,
/// or a .tmv of them. The job's output decides how captures are painted. A frame that cannot be
/// read is left out with a warning. Throws InputError.
ConvertReport convert_models(const std::vector<std::filesystem::path>& inputs,
                             const std::filesystem::path& output, const ConvertJob& job,
                             Executor& executor, Progress& progress);

}  // namespace telemesh
