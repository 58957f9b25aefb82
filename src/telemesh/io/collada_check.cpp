#include "telemesh/io/collada_check.h"

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/word_scanner.h"
#include "telemesh/io/xml_file.h"

namespace telemesh {

namespace {

std::size_t words_in(pugi::xml_node element) {
  WordScanner words(element.text().get());
  std::size_t count = 0;
  while (!words.next().empty()) ++count;
  return count;
}

std::string_view without_hash(std::string_view url) {
  return url.substr(url.starts_with('#') ? 1 : 0);
}

class ColladaChecker {
 public:
  ColladaChecker(pugi::xml_node root, const std::filesystem::path& path)
      : path_(path.string()), elements_(xml_elements(root)) {
    for (const pugi::xml_node element : elements_) {
      const std::string_view name = element.name();
      if (name == "node" || name == "visual_scene")
        nodes_.emplace(element.attribute("id").value(), element);
      if (name == "source" || name == "geometry")
        sources_.emplace(element.attribute("id").value(), element);
      if (name.ends_with("_array"))
        array_sizes_[element.attribute("id").value()] = checked_array_size(element);
    }
    // Assimp falls back on names.
    for (const pugi::xml_node node : xml_elements(root, "node"))
      nodes_.emplace(node.attribute("name").value(), node);
    nodes_.erase("");
  }

  void check() {
    for (const pugi::xml_node element : elements_) {
      const std::string_view name = element.name();
      if (name == "accessor") check_accessor(element);
      if (name == "skin") check_skin(element);
      if (name == "visual_scene") count_instances(element, 0);
      if (!element.child("p").empty() || !element.child("vcount").empty()) check_indices(element);
      if (name == "triangles" || name == "polylist" || name == "vertex_weights")
        check_count(element);
      if (name == "triangles" || name == "polylist" || name == "polygons") check_lists(element);
    }
  }

 private:
  [[noreturn]] void fail(pugi::xml_node element, std::string_view what) const {
    const std::string_view id = element.attribute("id").value();
    throw InputError("{}: <{}{}> {}. The file is damaged: export it again.", path_,
                     printable(element.name(), 40),
                     id.empty() ? "" : fmt::format(" id=\"{}\"", printable(id, 80)), what);
  }

  [[nodiscard]] double count_in(pugi::xml_node element, const char* name = "count",
                                double fallback = 0) const {
    const double count = element.attribute(name).as_double(fallback);
    if (!(count >= 0)) fail(element, fmt::format("has a negative {}", name));
    return count;
  }

  void need(pugi::xml_node element, double needed, std::size_t held) const {
    if (needed > static_cast<double>(held)) {
      fail(element,
           fmt::format("has a count larger than the file holds: it needs {} values, and has {}",
                       needed, held));
    }
  }

  [[nodiscard]] std::size_t checked_array_size(pugi::xml_node array) const {
    const std::size_t size = words_in(array);
    need(array, count_in(array), size);
    if (array.attribute("count").empty()) array.append_attribute("count") = size;
    return static_cast<std::size_t>(count_in(array));
  }

  void check_accessor(pugi::xml_node accessor) const {
    const auto size = array_sizes_.find(without_hash(accessor.attribute("source").value()));
    const double count = count_in(accessor);
    if (size == array_sizes_.end() || count == 0) return;
    const bool is_matrix = !accessor.find_child_by_attribute("param", "type", "float4x4").empty();
    const double named =
        is_matrix ? 16 : static_cast<double>(std::ranges::distance(accessor.children("param")));
    const double stride = count_in(accessor, "stride", 1);
    need(accessor,
         count_in(accessor, "offset") + (count - 1) * std::max(stride, 1.0) +
             std::clamp(named, 1.0, std::max(stride, 1.0)),
         size->second);
  }

  void check_indices(pugi::xml_node primitive) const {
    for (const pugi::xml_node list : primitive.children()) {
      const std::string_view name = list.name();
      if (name != "p" && name != "vcount") continue;
      WordScanner words(list.text().get());
      for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
        if (word.size() > 9 || word.find_first_not_of("0123456789") != std::string_view::npos) {
          // Some exporters write -1 for a corner without a texture coordinate.
          if (word == "-1" && name == "p" && !is_vertex_index(primitive, list, word)) continue;
          fail(primitive, fmt::format("has an index out of range: {}", printable(word, 40)));
        }
      }
    }
  }

  static std::size_t indices_per_corner(pugi::xml_node primitive) {
    std::size_t count = 1;
    for (const pugi::xml_node input : primitive.children("input"))
      count = std::max<std::size_t>(count, input.attribute("offset").as_uint() + std::size_t{1});
    return count;
  }

  /// Only the first -1 of a list is looked into, which keeps the time linear.
  bool is_vertex_index(pugi::xml_node primitive, pugi::xml_node list, std::string_view word) const {
    if (std::exchange(excused_, list) == list) return false;
    WordScanner words(list.text().get());
    std::size_t place = 0;
    while (words.next().data() != word.data()) ++place;
    return place % indices_per_corner(primitive) ==
           primitive.find_child_by_attribute("input", "semantic", "VERTEX")
               .attribute("offset")
               .as_uint();
  }

  void check_count(pugi::xml_node primitive) const {
    const std::string_view name = primitive.name();
    double corners = 3 * count_in(primitive);
    if (name != "triangles") {
      need(primitive, count_in(primitive), words_in(primitive.child("vcount")));
      corners = 0;
      WordScanner words(primitive.child("vcount").text().get());
      for (std::string_view word = words.next(); !word.empty(); word = words.next())
        corners += parse_number(word).value_or(0);
    }
    need(primitive, corners * static_cast<double>(indices_per_corner(primitive)),
         words_in(primitive.child(name == "vertex_weights" ? "v" : "p")));
  }

  /// Assimp aborts the program on fewer faces than the count says. Each <p> is one of <polygons>,
  /// and all of the other kinds.
  void check_lists(pugi::xml_node primitive) const {
    const std::size_t lists = xml_elements(primitive, "p").size();
    if (std::string_view(primitive.name()) == "polygons") {
      need(primitive, count_in(primitive), lists);
    } else if (lists != 1 && count_in(primitive) > 0) {
      fail(primitive, fmt::format("has {} lists of indices, and needs one", lists));
    }
  }

  [[nodiscard]] pugi::xml_node source_of(pugi::xml_node user) const {
    const auto found = sources_.find(without_hash(user.attribute("source").value()));
    return found != sources_.end() ? found->second : pugi::xml_node();
  }

  /// How many values one of the inputs of `owner` offers.
  [[nodiscard]] std::size_t size_of_input(pugi::xml_node owner, const char* semantic) const {
    const pugi::xml_node source =
        source_of(owner.find_child_by_attribute("input", "semantic", semantic));
    return source.child("technique_common").child("accessor").attribute("count").as_uint();
  }

  void check_skin(pugi::xml_node skin) const {
    const pugi::xml_node weights = skin.child("vertex_weights");
    const std::size_t joints = size_of_input(skin.child("joints"), "JOINT");
    need(skin, static_cast<double>(joints), size_of_input(skin.child("joints"), "INV_BIND_MATRIX"));
    need(weights,
         static_cast<double>(
             size_of_input(source_of(skin).child("mesh").child("vertices"), "POSITION")),
         weights.attribute("count").as_uint());
    const std::array sizes = {joints, size_of_input(weights, "WEIGHT")};
    WordScanner words(weights.child("v").text().get());
    std::size_t place = 0;
    for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
      // A joint of -1 is the bind shape.
      const std::int64_t index = parse_integer(word).value_or(-2);
      if (index < -1 || index >= static_cast<std::int64_t>(sizes[place++ % 2])) {
        fail(weights, fmt::format("has an index out of range: {}", printable(word, 40)));
      }
    }
  }

  void count_instances(pugi::xml_node node, int depth) {
    constexpr int kDeepest = 500;
    constexpr std::size_t kMostInstances = 300'000;
    if (depth > kDeepest) fail(node, "is an instance inside itself, without end");
    for (const pugi::xml_node child : node.children()) {
      if (++visits_ > kMostInstances + elements_.size()) {
        throw InputError(
            "{}: its instances of instances multiply to more than {} nodes, which is too many.",
            path_, kMostInstances);
      }
      const std::string_view name = child.name();
      if (name == "node") count_instances(child, depth + 1);
      if (name != "instance_node") continue;
      const auto used = nodes_.find(without_hash(child.attribute("url").value()));
      if (used != nodes_.end()) count_instances(used->second, depth + 1);
    }
  }

  std::string path_;
  std::vector<pugi::xml_node> elements_;
  std::map<std::string_view, pugi::xml_node> nodes_;
  std::map<std::string_view, pugi::xml_node> sources_;
  std::map<std::string_view, std::size_t> array_sizes_;
  std::size_t visits_ = 0;
  mutable pugi::xml_node excused_;
};

/// Assimp refuses a whole file for a fault in what no model needs.
void remove_unneeded_collada(pugi::xml_node root, ModelSource& source) {
  const bool has_skin = !xml_elements(root, "skin").empty();
  if (!has_skin && !root.child("library_animations").first_child().empty())
    source.warn("its animations are left out, since it has no skin.");
  for (const char* name : {"library_cameras", "library_lights", "instance_camera", "instance_light",
                           "library_animations", "library_animation_clips"}) {
    if (has_skin && std::string_view(name).starts_with("library_anim")) continue;
    const std::vector<pugi::xml_node> elements = xml_elements(root, name);
    for (auto one = elements.rbegin(); one != elements.rend(); ++one)
      one->parent().remove_child(*one);
  }
  const std::vector<pugi::xml_node> holed = xml_elements(root, "ph");
  if (!holed.empty()) source.warn("the holes in its polygons are filled.");
  for (auto one = holed.rbegin(); one != holed.rend(); ++one) {
    one->parent().insert_copy_before(one->child("p"), *one);
    one->parent().remove_child(*one);
  }
}

/// Assimp never gets past a control character in a list of numbers, and fills the memory with
/// zeros.
void blank_control_characters(pugi::xml_node root) {
  const auto is_control = [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; };
  for (const pugi::xml_node element : xml_elements(root)) {
    if (std::ranges::none_of(std::string_view(element.text().get()), is_control)) continue;
    std::string text = element.text().get();
    std::ranges::replace_if(text, is_control, ' ');
    element.text() = text.c_str();
  }
}

/// Assimp follows an effect's parameters from one to the next, for ever if they form a ring. Those
/// that lead into one are hidden, so that their name is taken for an image's.
void hide_endless_parameters(pugi::xml_node effect) {
  const std::vector<pugi::xml_node> parameters = xml_elements(effect, "newparam");
  const auto name_of = [](pugi::xml_node one) { return trim(one.attribute("sid").value()); };
  std::map<std::string_view, std::set<std::string_view>> targets;
  for (const pugi::xml_node parameter : parameters) {
    std::set<std::string_view>& own = targets[name_of(parameter)];
    own.insert("");
    for (const pugi::xml_node part : xml_elements(parameter))
      own.insert({trim(part.text().get()), without_hash(trim(part.attribute("url").value()))});
  }
  // A surface that is named as its image is a ring of one, and its samplers are sound.
  std::erase_if(targets, [](const auto& entry) { return entry.second.contains(entry.first); });
  // A sampler leads to a surface, and that to an image. None needs more steps than this.
  constexpr int kMostSteps = 8;
  std::set<std::string_view> sound;
  for (int step = 0; step < kMostSteps; ++step) {
    for (const auto& [name, own] : targets) {
      const auto ends = [&](std::string_view to) {
        return !targets.contains(to) || sound.contains(to);
      };
      if (std::ranges::all_of(own, ends)) sound.insert(name);
    }
  }
  for (pugi::xml_node parameter : parameters) {
    if (!sound.contains(name_of(parameter))) parameter.set_name("hidden");
  }
}

/// A skin without a bind shape matrix has the identity, where Assimp takes zeros.
void add_default_bind_shapes(pugi::xml_node root) {
  for (pugi::xml_node skin : xml_elements(root, "skin")) {
    if (skin.child("bind_shape_matrix").empty())
      skin.prepend_child("bind_shape_matrix").text() = "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1";
  }
}

/// Assimp aborts on more polygons than their count says.
void recount_polygons(pugi::xml_node root) {
  for (pugi::xml_node polygons : xml_elements(root, "polygons")) {
    polygons.remove_attribute("count");
    polygons.append_attribute("count") = xml_elements(polygons, "p").size();
  }
}

}  // namespace

std::string checked_collada(ModelSource& source) {
  pugi::xml_document document;
  load_xml_file(source.path, document);
  const pugi::xml_node root = document.child("COLLADA");
  if (root.empty()) throw InputError("{} is XML, but not COLLADA.", source.path.string());
  remove_unneeded_collada(root, source);
  blank_control_characters(root);
  for (const pugi::xml_node effect : xml_elements(root, "effect")) hide_endless_parameters(effect);
  add_default_bind_shapes(root);
  ColladaChecker(root, source.path).check();
  recount_polygons(root);
  std::ostringstream text;
  root.print(text, "", pugi::format_raw, pugi::encoding_utf8);
  return std::move(text).str();
}

}  // namespace telemesh
