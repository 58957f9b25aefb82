#include "telemesh/io/obj_reader.h"

#include <limits>
#include <map>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/animation/model_polygons.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/mtl_reader.h"
#include "telemesh/io/word_scanner.h"

namespace telemesh {

namespace {

/// A corner without a normal or a texture coordinate.
constexpr std::uint32_t kNoObjIndex = std::numeric_limits<std::uint32_t>::max();

/// One of the three lists that a face's corners count in.
struct ObjList {
  std::string_view noun;
  /// Of the face at hand.
  std::vector<std::uint32_t> corners = {};
  /// The highest index so far, from 1, and its line. A face may come before its vertices.
  std::size_t highest = 0;
  std::size_t highest_line = 0;
};

class ObjParser {
 public:
  explicit ObjParser(ModelSource& source) : source_(&source) {}

  void take_line(std::string_view line, std::size_t number) {
    line_ = number;
    if (line.ends_with('\\') && !line.starts_with('#')) {
      continued_.append(line.substr(0, line.size() - 1)) += ' ';
    } else if (continued_.empty()) {
      take_statement(line);
    } else {
      take_statement(std::exchange(continued_, {}).append(line));
    }
  }

  Model finish() && {
    finish_colors();
    if (model_.triangles.empty()) {
      if (model_.normals.values.size() != model_.positions.size()) model_.normals = {};
      if (model_.uvs.values.size() != model_.positions.size()) model_.uvs = {};
      return std::move(model_);
    }
    check_highest(lists_[0], model_.positions.size());
    finish_corners(lists_[1], model_.uvs);
    finish_corners(lists_[2], model_.normals);
    recut_concave(fans_, model_);
    fold_corners(model_);
    add_obj_materials(libraries_, material_names_, *source_, model_);
    return std::move(model_);
  }

 private:
  void take_statement(std::string_view line) {
    WordScanner words(line);
    std::string_view keyword = words.next();
    std::string lowered;
    if (!keyword.empty() && keyword[0] < 'a') keyword = lowered = to_lower(keyword);
    if (keyword == "v") {
      take_vertex(words);
    } else if (keyword == "vt") {
      const auto uv = numbers<2>(words, 1).first;
      model_.uvs.values.emplace_back(uv[0], 1 - uv[1]);
      if (!model_.uvs.values.back().allFinite())
        fail("a texture coordinate is not a finite number");
    } else if (keyword == "vn") {
      const auto normal = numbers<3>(words, 3).first;
      model_.normals.values.emplace_back(normal[0], normal[1], normal[2]);
    } else if (keyword == "f") {
      take_face(words);
    } else if (keyword == "usemtl") {
      use_material(std::string(trim(words.rest())));
    } else if (keyword == "mtllib") {
      libraries_.emplace_back(trim(words.rest()));
    } else if (keyword == "l" || keyword == "curv" || keyword == "surf") {
      source_->warn("its lines and free-form shapes are left out.");
    }
  }

  [[noreturn]] void fail(std::string_view what) const {
    throw InputError("{}, line {}: {}. The file is damaged: export it again.",
                     source_->path.string(), line_, what);
  }

  /// Up to `Most` of them, and how many there were.
  template <std::size_t Most>
  std::pair<std::array<float, Most>, std::size_t> numbers(WordScanner& words,
                                                          std::size_t least) const {
    std::array<float, Most> values{};
    std::size_t count = 0;
    for (; count < Most; ++count) {
      const std::string_view word = words.next();
      if (word.empty() || word[0] == '#') break;
      const std::optional<double> value = parse_printed_number(word);
      if (!value) fail(fmt::format("\"{}\" is not a number", printable(word, 40)));
      values[count] = static_cast<float>(*value);
    }
    if (count < least) fail("a coordinate is missing");
    return {values, count};
  }

  void take_vertex(WordScanner& words) {
    const auto [v, count] = numbers<7>(words, 3);
    if (!model_.positions.emplace_back(v[0], v[1], v[2]).allFinite())
      fail("a vertex has a coordinate that is not a finite number");
    if (count < 6) return;
    model_.colors.values.resize(model_.positions.size(), Eigen::Vector4f::Constant(-1));
    model_.colors.values.back() = {v[3], v[4], v[5], count > 6 ? v[6] : -1};
  }

  /// Colours run to 1 or to 255, and what a vertex lacks is negative.
  void finish_colors() {
    std::vector<Eigen::Vector4f>& colors = model_.colors.values;
    if (colors.empty()) return;
    colors.resize(model_.positions.size(), Eigen::Vector4f::Constant(-1));
    const float full =
        std::ranges::any_of(colors, [](const Eigen::Vector4f& c) { return c.maxCoeff() >= 2; })
            ? 255
            : 1;
    for (Eigen::Vector4f& color : colors) {
      color =
          color.unaryExpr([&](float c) { return c == -1 ? 1 : std::clamp(c / full, 0.0F, 1.0F); });
    }
  }

  std::uint32_t index_in(std::string_view word, std::size_t count, ObjList& list) const {
    if (word.starts_with('+')) word.remove_prefix(1);
    std::int64_t index = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), index);
    if (error == std::errc::invalid_argument || end != word.data() + word.size()) {
      fail(fmt::format("\"{}\" is not an index", printable(word, 40)));
    }
    if (index < 0) index += static_cast<std::int64_t>(count) + 1;
    if (index <= 0 || index >= kNoObjIndex) {
      fail(fmt::format("a face has an index out of range: {} {}, of {}", list.noun,
                       printable(word, 40), count));
    }
    if (static_cast<std::size_t>(index) > list.highest) {
      list.highest = static_cast<std::size_t>(index);
      list.highest_line = line_;
    }
    return static_cast<std::uint32_t>(index - 1);
  }

  void take_face(WordScanner& words) {
    const std::array counts = {model_.positions.size(), model_.uvs.values.size(),
                               model_.normals.values.size()};
    for (ObjList& list : lists_) list.corners.clear();
    for (std::string_view word = words.next(); !word.empty() && word[0] != '#';
         word = words.next()) {
      for (std::size_t i = 0; i < 3; ++i) {
        const auto slash = static_cast<std::size_t>(std::ranges::find(word, '/') - word.begin());
        const std::string_view index = word.substr(0, slash);
        const bool is_absent = i > 0 && (index.empty() || index == "0");
        lists_[i].corners.push_back(is_absent ? kNoObjIndex
                                              : index_in(index, counts[i], lists_[i]));
        word.remove_prefix(std::min(slash + 1, word.size()));
      }
    }
    if (lists_[0].corners.size() < 3)
      source_->warn("faces with fewer than three corners are left out.");
    add_corners(lists_[1], model_.uvs.corners);
    add_corners(lists_[2], model_.normals.corners);
    add_polygon(lists_[0].corners, model_, fans_);
    if (material_ > 0 || !model_.triangle_materials.empty())
      model_.triangle_materials.resize(model_.triangles.size(), material_);
  }

  void add_corners(const ObjList& list, std::vector<Triangle>& corners) const {
    if (list.highest == 0) return;
    corners.resize(model_.triangles.size(), {kNoObjIndex, kNoObjIndex, kNoObjIndex});
    add_fan(list.corners, corners);
  }

  void use_material(const std::string& name) {
    const auto [known, is_new] = material_numbers_.try_emplace(name, material_names_.size() + 1);
    if (is_new) material_names_.push_back(name);
    if (material_names_.size() >= 0xFFFF) fail("there are more than 65534 materials");
    model_.triangle_materials.resize(model_.triangles.size());
    material_ = static_cast<std::uint16_t>(known->second);
  }

  void check_highest(const ObjList& list, std::size_t count) {
    line_ = list.highest_line;
    if (list.highest > count)
      fail(fmt::format("a face has an index out of range: {} {}, of {}", list.noun, list.highest,
                       count));
  }

  template <typename Value>
  void finish_corners(const ObjList& list, Attribute<Value>& attribute) {
    if (attribute.empty() && list.highest > 0)
      source_->warn(fmt::format("its faces name a {}, but it has none.", list.noun));
    if (attribute.empty() || list.highest == 0) {
      attribute = {};
      return;
    }
    check_highest(list, attribute.values.size());
    const auto none = static_cast<std::uint32_t>(attribute.values.size());
    for (Triangle& triangle : attribute.corners) {
      for (std::uint32_t& corner : triangle) {
        if (corner != kNoObjIndex) continue;
        corner = none;
        attribute.values.resize(std::size_t{none} + 1, Value::Zero());
      }
    }
  }

  ModelSource* source_;
  Model model_;
  std::vector<PolygonFan> fans_;
  std::array<ObjList, 3> lists_ = {{{"vertex"}, {"texture coordinate"}, {"normal"}}};
  std::vector<std::string> libraries_;
  std::vector<std::string> material_names_;
  std::map<std::string, std::size_t> material_numbers_;
  std::uint16_t material_ = 0;
  std::string continued_;
  std::size_t line_ = 0;
};

}  // namespace

Model read_obj(ModelSource& source) {
  ObjParser parser(source);
  for_each_text_line(source.path, [&](std::string_view line, std::size_t number) {
    parser.take_line(line, number);
  });
  return std::move(parser).finish();
}

}  // namespace telemesh
