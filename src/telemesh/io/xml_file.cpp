#include "telemesh/io/xml_file.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"

namespace telemesh {

namespace {

constexpr int kDeepestXml = 400;

struct XmlGatherer : pugi::xml_tree_walker {
  std::string_view name;
  std::vector<pugi::xml_node> elements;
  int deepest = 0;

  bool for_each(pugi::xml_node& node) override {
    deepest = std::max(deepest, depth());
    if (node.type() == pugi::node_element && (name.empty() || name == node.name()))
      elements.push_back(node);
    return true;
  }
};

void refuse_entities(std::string_view doctype, const std::filesystem::path& path) {
  const std::size_t first = doctype.find("<!ENTITY");
  if (first == std::string_view::npos) return;
  if (doctype.find("SYSTEM", first) != std::string_view::npos ||
      doctype.find("PUBLIC", first) != std::string_view::npos) {
    throw InputError(
        "{} declares an external entity, which would have telemesh read another file or a URL. "
        "Export it without XML entities.",
        path.string());
  }
  throw InputError(
      "{} declares an XML entity. Entities can expand without bound (an entity bomb), so telemesh "
      "reads none. Export it without them.",
      path.string());
}

}  // namespace

void load_xml_file(const std::filesystem::path& path, pugi::xml_document& document) {
  const std::string bytes = read_file(path);
  const pugi::xml_parse_result result =
      document.load_buffer(bytes.data(), bytes.size(),
                           pugi::parse_default | pugi::parse_doctype | pugi::parse_trim_pcdata);
  for (const pugi::xml_node node : document.children()) {
    if (node.type() == pugi::node_doctype) refuse_entities(node.value(), path);
  }
  if (!result) {
    throw InputError("{} is cut off, damaged or not XML: {}, at byte {}.", path.string(),
                     to_lower(result.description()), result.offset);
  }
  XmlGatherer gatherer;
  gatherer.name = " ";
  document.traverse(gatherer);
  if (gatherer.deepest > kDeepestXml)
    throw InputError("{} has elements nested more than {} deep.", path.string(), kDeepestXml);
}

std::vector<pugi::xml_node> xml_elements(pugi::xml_node root, std::string_view name) {
  XmlGatherer gatherer;
  gatherer.name = name;
  root.traverse(gatherer);
  return std::move(gatherer.elements);
}

}  // namespace telemesh
