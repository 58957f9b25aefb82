#include "telemesh/io/x3d_file.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/word_scanner.h"
#include "telemesh/io/xml_file.h"

namespace telemesh {

namespace {

/// Replaces each ProtoInstance by the first node of its prototype's body.
class ProtoExpander {
 public:
  ProtoExpander(pugi::xml_node scene, const std::filesystem::path& path) : path_(path.string()) {
    for (const pugi::xml_node proto : xml_elements(scene, "ProtoDeclare"))
      protos_[proto.attribute("name").value()] = proto;
  }

  void expand_under(pugi::xml_node parent, int depth = 0) {
    constexpr int kDeepest = 600;
    if (depth > kDeepest)
      throw InputError("{}: a prototype has an instance inside itself, without end.", path_);
    for (pugi::xml_node child = parent.first_child(); !child.empty();
         child = child.next_sibling()) {
      const std::string type = child.name();
      if (type == "ProtoDeclare") continue;
      if (type == "ProtoInstance") expand(child);
      expand_under(child, depth + 1);
      // Until now the body was the only child of its instance, since it may be an instance too.
      if (type == "ProtoInstance" && child.attribute("expanded").as_bool()) child = unwrap(child);
    }
  }

 private:
  pugi::xml_node copy_into(pugi::xml_node parent, pugi::xml_node source) {
    std::vector<pugi::xml_node> elements = xml_elements(source);
    elements.push_back(source);
    for (const pugi::xml_node element : elements) {
      spend(200);
      for (const pugi::xml_attribute field : element.attributes())
        spend(std::string_view(field.value()).size() + 50);
    }
    return parent.append_copy(source);
  }

  void spend(std::size_t bytes) {
    constexpr std::size_t kMostBytes = 200'000'000;
    if ((spent_bytes_ += bytes) > kMostBytes)
      throw InputError("{}: the instances of its prototypes multiply to too many nodes.", path_);
  }

  static void set_field(pugi::xml_node node, const char* field, const char* value) {
    node.remove_attribute(field);
    node.append_attribute(field) = value;
  }

  void connect(pugi::xml_node target, const char* field, pugi::xml_node given) {
    if (std::string_view(target.name()) == "ProtoInstance") {
      target = copy_into(target, given);
      target.set_name("fieldValue");
      set_field(target, "name", field);
      return;
    }
    if (const pugi::xml_attribute value = given.attribute("value")) {
      spend(std::string_view(value.value()).size());
      set_field(target, field, value.value());
    }
    for (const pugi::xml_node node : given.children())
      set_field(copy_into(target, node), "containerField", field);
  }

  void expand(pugi::xml_node instance) {
    const auto proto = protos_.find(instance.attribute("name").value());
    if (proto == protos_.end() || !instance.attribute("USE").empty()) return;
    const pugi::xml_node first =
        proto->second.child("ProtoBody").find_child([](pugi::xml_node node) {
          return !std::string_view(node.name()).ends_with("ProtoDeclare");
        });
    if (first.empty()) return;
    const pugi::xml_node body = copy_into(instance, first);
    for (const pugi::xml_node link : xml_elements(body, "connect")) {
      const char* name = link.attribute("protoField").value();
      pugi::xml_node given = instance.find_child_by_attribute("fieldValue", "name", name);
      if (given.empty())
        given =
            proto->second.child("ProtoInterface").find_child_by_attribute("field", "name", name);
      if (!given.empty())
        connect(link.parent().parent(), link.attribute("nodeField").value(), given);
    }
    const std::vector<pugi::xml_node> links = xml_elements(body, "IS");
    for (auto one = links.rbegin(); one != links.rend(); ++one) one->parent().remove_child(*one);
    while (instance.first_child() != body) instance.remove_child(instance.first_child());
    set_field(instance, "expanded", "true");
  }

  static pugi::xml_node unwrap(pugi::xml_node instance) {
    if (instance.first_child().empty()) return instance;
    const pugi::xml_node body =
        instance.parent().insert_move_before(instance.first_child(), instance);
    for (const char* field : {"DEF", "containerField"}) {
      if (const pugi::xml_attribute own = instance.attribute(field))
        set_field(body, field, own.value());
    }
    instance.parent().remove_child(instance);
    return body;
  }

  std::string path_;
  std::map<std::string, pugi::xml_node> protos_;
  std::size_t spent_bytes_ = 0;
};

}  // namespace

std::vector<X3dNode> X3dNode::children() const {
  std::vector<X3dNode> nodes;
  for (const pugi::xml_node element : xml_.children()) {
    const std::string_view type = element.name();
    if (element.type() != pugi::node_element || type.starts_with("Metadata") || type == "ROUTE" ||
        type.ends_with("ProtoDeclare"))
      continue;
    if (element.attribute("containerField").value() != std::string_view("proxy"))
      nodes.emplace_back(file_->defined(element), *file_);
  }
  return nodes;
}

X3dNode X3dNode::child(std::string_view types) const {
  const std::vector<std::string_view> wanted = split(types, ' ');
  for (const X3dNode& node : children()) {
    if (std::ranges::count(wanted, node.type()) > 0) return node;
  }
  return {};
}

X3dNode X3dNode::child_in(std::string_view field) const {
  const pugi::xml_node element =
      xml_.find_child_by_attribute("containerField", std::string(field).c_str());
  return element.empty() ? X3dNode() : X3dNode(file_->defined(element), *file_);
}

std::vector<std::string> X3dNode::strings(const char* field) const {
  const std::string_view all = trim(text(field));
  if (all.empty()) return {};
  if (!all.starts_with('"')) return {std::string(all)};
  std::vector<std::string> values;
  bool is_inside = false;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i] == '"') {
      is_inside = !is_inside;
      if (is_inside) values.emplace_back();
    } else if (is_inside) {
      // A lone backslash is a Windows path's.
      if (all.substr(i, 2) == "\\\\" || all.substr(i, 2) == "\\\"") ++i;
      values.back() += all[i];
    }
  }
  return values;
}

bool X3dNode::flag(const char* field, bool fallback) const {
  const std::string value = to_lower(trim(text(field)));
  return value.empty() ? fallback : value == "true";
}

std::vector<double> X3dNode::numbers(const char* field, std::vector<double> fallback) const {
  if (xml_.attribute(field).empty()) return fallback;
  std::string all(text(field));
  std::ranges::replace(all, ',', ' ');
  std::vector<double> values;
  WordScanner words(all);
  for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
    std::optional<double> value = parse_printed_number(word);
    if (std::uint32_t code = 0;
        !value && word.size() > 2 && to_lower(word).starts_with("0x") &&
        std::from_chars(&word[2], word.data() + word.size(), code, 16).ec == std::errc()) {
      value = code;
    }
    if (!value)
      fail(fmt::format("has \"{}\" in its {}, which is not a number", printable(word, 40), field));
    values.push_back(*value);
  }
  return values;
}

Eigen::Matrix3d X3dNode::rotation(const Eigen::Vector4d& axis_angle) const {
  if (axis_angle[3] == 0 || axis_angle.head<3>().isZero(0)) return Eigen::Matrix3d::Identity();
  return Eigen::AngleAxisd(axis_angle[3] * file_->unit_rad(), axis_angle.head<3>().normalized())
      .toRotationMatrix();
}

void X3dNode::fail(std::string_view what) const {
  throw InputError(
      "{}: <{}{}> {}. The file is damaged: export it again.", file_->path().string(),
      printable(type(), 40),
      text("DEF").empty() ? "" : fmt::format(" DEF=\"{}\"", printable(text("DEF"), 80)), what);
}

X3dFile::X3dFile(std::filesystem::path path) : path_(std::move(path)) {
  load_xml_file(path_, document_);
  if (!scene()) throw InputError("{} is XML, but has no X3D scene.", path_.string());
  for (const pugi::xml_node unit : document_.child("X3D").child("head").children("unit")) {
    const X3dNode statement(unit, *this);
    if (statement.text("category") == "length") unit_m_ = statement.number("conversionFactor", 1);
    if (statement.text("category") == "angle") unit_rad_ = statement.number("conversionFactor", 1);
  }
  if (!(unit_m_ > 0)) scene().fail("has a unit of length that is not positive");
  ProtoExpander(scene().xml(), path_).expand_under(scene().xml());

  // A name that is defined twice means the latest before its use.
  std::map<std::string_view, pugi::xml_node> named;
  const std::vector<pugi::xml_node> elements = xml_elements(scene().xml());
  for (const pugi::xml_node element : elements)
    named.emplace(element.attribute("DEF").value(), element);
  named.erase("");
  for (const pugi::xml_node element : elements) {
    if (const auto found = named.find(element.attribute("USE").value()); found != named.end()) {
      definitions_[element] = found->second;
    } else if (const std::string_view name = element.attribute("DEF").value(); !name.empty()) {
      named[name] = element;
    }
  }
}

pugi::xml_node X3dFile::defined(pugi::xml_node element) const {
  const auto found = definitions_.find(element);
  return found != definitions_.end() ? found->second : element;
}

}  // namespace telemesh
