#pragma once

#include <sstream>
#include <string>

#include <pugixml.hpp>

#include <initializer_list>
#include <utility>

namespace telemesh {

/// Appends an element. pugixml escapes whatever the values and the text hold.
inline pugi::xml_node add_element(
    pugi::xml_node parent, const char* name,
    std::initializer_list<std::pair<const char*, std::string>> attributes = {},
    const std::string& text = {}) {
  pugi::xml_node element = parent.append_child(name);
  for (const auto& [key, value] : attributes) element.append_attribute(key) = value.c_str();
  if (!text.empty()) element.text() = text.c_str();
  return element;
}

inline std::string xml_text(const pugi::xml_document& document) {
  std::ostringstream stream;
  stream << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  document.save(stream, "  ", pugi::format_indent | pugi::format_no_declaration);
  return std::move(stream).str();
}

}  // namespace telemesh
