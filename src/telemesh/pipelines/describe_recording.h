#pragma once

// Private to this layer: what describe() says of a .tmv, and of a repository of its stored meshes.

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {

/// Decodes every message.
Json recording_facts(const std::filesystem::path& path, Executor& executor, Progress& progress,
                     std::vector<std::string>& problems);

Json repository_facts(const std::filesystem::path& path);

}  // namespace telemesh
