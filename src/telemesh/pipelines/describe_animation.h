#pragma once

// Private to this layer: what describe() says of things with skeletons.

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/animation/character.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {

Json motion_facts(const std::filesystem::path& path, std::vector<std::string>& warnings);
Json character_facts(const Character& character, std::vector<std::string>& warnings);
/// Of a CSV or a TRC.
Json skeleton_table_facts(const std::filesystem::path& path);

}  // namespace telemesh
