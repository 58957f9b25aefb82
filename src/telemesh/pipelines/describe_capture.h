#pragma once

// Private to this layer: what describe() says of cameras and what they filmed.

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/take.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {

struct Findings {
  Json facts = json_document("info");
  std::vector<std::string> warnings;
  std::vector<std::string> problems;
};

Json camera_facts(const Camera& camera, Findings& findings);
void add_frame_facts(std::span<const int> numbers, Json& facts);
void describe_take(const Take& take, Executor& executor, Progress& progress, Findings& findings);
void describe_shoot(const std::filesystem::path& folder, Findings& findings);
void describe_footage(const std::filesystem::path& path, Executor& executor, Progress& progress,
                      Findings& findings);

}  // namespace telemesh
