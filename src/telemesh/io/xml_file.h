#pragma once

#include <filesystem>
#include <pugixml.hpp>
#include <string_view>
#include <vector>

namespace telemesh {

/// Parses XML in UTF-8, UTF-16 or Latin-1. It refuses a file that declares entities or is nested
/// deeply enough to overflow a stack, and never fetches a DTD. Throws InputError.
void load_xml_file(const std::filesystem::path& path, pugi::xml_document& document);

/// All elements under `root` with this name, or with any if it is empty, in the file's order.
std::vector<pugi::xml_node> xml_elements(pugi::xml_node root, std::string_view name = {});

}  // namespace telemesh
