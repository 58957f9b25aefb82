#include "telemesh/io/mtl_reader.h"

#include <map>
#include <set>

#include "telemesh/animation/model_colors.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/input_file.h"
#include "telemesh/io/word_scanner.h"

namespace telemesh {

namespace {

/// One `newmtl`: the rest of each line, by its keyword in lower case.
struct MtlEntry {
  std::filesystem::path file;
  std::map<std::string, std::string> lines = {};

  [[nodiscard]] std::string_view text(const std::string& keyword) const {
    const auto found = lines.find(keyword);
    return found != lines.end() ? found->second : std::string_view();
  }

  [[nodiscard]] float share(const std::string& keyword, float fallback) const {
    return color(keyword, fallback)[0];
  }

  /// One number stands for all three.
  [[nodiscard]] Eigen::Vector3f color(const std::string& keyword, float fallback) const {
    WordScanner words(text(keyword));
    Eigen::Vector3f values;
    for (int c = 0; c < 3; ++c) {
      const std::optional<double> value = parse_printed_number(words.next());
      values[c] = value && !std::isnan(*value) ? static_cast<float>(std::clamp(*value, 0.0, 1.0))
                  : c > 0                      ? values[0]
                                               : fallback;
    }
    return values;
  }
};

/// The files that one statement names: one with spaces, or several.
std::vector<std::filesystem::path> find_mtl_files(const std::string& statement,
                                                  ModelSource& source) {
  const auto whole = source.folder.find(without_quotes(statement));
  if (whole) return {*whole};
  std::vector<std::filesystem::path> files;
  WordScanner words(statement);
  for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
    if (const auto file = source.folder.find(word)) files.push_back(*file);
  }
  if (!files.empty()) return files;
  // The two were renamed together.
  if (const auto file = source.folder.find(source.path.stem().string() + ".mtl")) return {*file};
  source.warn("its materials are left out: " + whole.error().message);
  return {};
}

void read_mtl_entries(const std::filesystem::path& file, std::map<std::string, MtlEntry>& entries) {
  MtlEntry* entry = nullptr;
  for_each_text_line(file, [&](std::string_view line, std::size_t /*number*/) {
    WordScanner words(line);
    const std::string keyword = to_lower(words.next());
    const std::string rest(trim(words.rest()));
    if (keyword == "newmtl") {
      entry = &(entries[rest] = {file});
    } else if (entry != nullptr) {
      entry->lines[keyword] = rest;
    }
  });
}

/// What a statement such as `map_Kd -s 2 2 my wall.png` says.
struct MtlMap {
  std::string file;
  Eigen::Vector2f offset = Eigen::Vector2f::Zero();
  Eigen::Vector2f scale = Eigen::Vector2f::Ones();
  bool is_clamped = false;
};

MtlMap parse_mtl_map(std::string_view statement) {
  static const std::map<std::string_view, int> most_arguments = {
      {"-blendu", 1}, {"-blendv", 1},     {"-bm", 1},      {"-boost", 1}, {"-cc", 1},
      {"-clamp", 1},  {"-colorspace", 1}, {"-imfchan", 1}, {"-mm", 2},    {"-o", 3},
      {"-s", 3},      {"-t", 3},          {"-texres", 1},  {"-type", 1}};
  MtlMap map;
  for (WordScanner words(statement);; statement = words.rest()) {
    const auto option = most_arguments.find(words.next());
    if (option == most_arguments.end()) break;
    for (int i = 0; i < option->second; ++i) {
      const std::optional<double> value = parse_number(WordScanner(words).next());
      if (i > 0 && !value) break;
      const std::string_view word = words.next();
      if (option->first == "-clamp") map.is_clamped = word == "on";
      if (option->first == "-o" && i < 2) map.offset[i] = static_cast<float>(value.value_or(0));
      if (option->first == "-s" && i < 2) map.scale[i] = static_cast<float>(value.value_or(1));
    }
  }
  map.file = without_quotes(trim(statement));
  return map;
}

ModelMaterial material_of_mtl(const MtlEntry& entry, bool is_our_own, ModelSource& source,
                              Model& model) {
  ModelMaterial material;
  for (const auto& [keyword, role] : {std::pair{"map_kd", TextureRole::kBaseColor},
                                      {"map_ke", TextureRole::kEmissive},
                                      {"norm", TextureRole::kNormal}}) {
    if (const std::string file = parse_mtl_map(entry.text(keyword)).file; !file.empty()) {
      material.image(role) = source.load_texture({file}, model, entry.file);
    }
  }
  for (const char* keyword : {"bump", "map_bump", "map_ks", "map_ns", "map_pr", "map_pm", "disp"}) {
    if (!entry.text(keyword).empty())
      source.warn("its bump, gloss and displacement maps are left out.");
  }
  const Eigen::Vector3f diffuse = entry.color("kd", 1);
  // Exporters leave their default grey beside a texture, and do not mean it to darken that.
  if (is_our_own || !material.image(TextureRole::kBaseColor) ||
      diffuse.minCoeff() < diffuse.maxCoeff()) {
    material.base_color.head<3>() = linear_of(diffuse);
  }
  // Some write Tr for opacity, and nobody means a surface that cannot be seen.
  const float opacity = entry.share("d", 1 - entry.share("tr", 0));
  material.base_color[3] = opacity > 0 ? opacity : 1;
  if (material.base_color[3] < 1 || !entry.text("map_d").empty())
    material.alpha_mode = AlphaMode::kBlend;
  material.emissive = linear_of(entry.color("ke", material.image(TextureRole::kEmissive) ? 1 : 0));
  material.metallic = entry.share("pm", 0);
  material.roughness = entry.share("pr", 1);
  material.is_unlit = entry.text("illum") == "0";
  material.is_clamped = parse_mtl_map(entry.text("map_kd")).is_clamped;
  return material;
}

/// A model has no texture transforms, so each material's goes into the coordinates of its
/// triangles.
void apply_mtl_transforms(const std::vector<MtlMap>& maps, Model& model) {
  std::map<std::pair<std::uint16_t, std::uint32_t>, std::uint32_t> moved;
  for (std::size_t t = 0; !model.uvs.empty() && t < model.triangle_materials.size(); ++t) {
    const MtlMap& map = maps[model.triangle_materials[t]];
    if (map.offset.isZero(0) && map.scale.isOnes(0)) continue;
    if (model.uvs.corners.empty()) model.uvs.corners = model.triangles;
    for (std::uint32_t& corner : model.uvs.corners[t]) {
      const auto [entry, is_new] =
          moved.try_emplace({model.triangle_materials[t], corner}, model.uvs.values.size());
      const Eigen::Vector2f uv = model.uvs.values[corner];
      if (is_new)
        model.uvs.values.emplace_back(uv.x() * map.scale.x() + map.offset.x(),
                                      1 - (1 - uv.y()) * map.scale.y() - map.offset.y());
      corner = entry->second;
    }
  }
}

}  // namespace

void add_obj_materials(std::span<const std::string> libraries, std::span<const std::string> names,
                       ModelSource& source, Model& model) {
  std::map<std::string, MtlEntry> entries;
  for (const std::string& statement : std::set(libraries.begin(), libraries.end())) {
    for (const std::filesystem::path& file : find_mtl_files(statement, source))
      read_mtl_entries(file, entries);
  }
  std::vector<std::string> used(names.begin(), names.end());
  if (used.empty() && entries.size() == 1) {
    used = {entries.begin()->first};
    model.triangle_materials.assign(model.triangles.size(), 1);
  }
  model.materials.resize(1 + used.size());
  std::vector<MtlMap> maps(model.materials.size());
  const bool is_our_own = InputFile(source.path).read(0, 10) == "# telemesh";
  for (std::size_t m = 1; m < model.materials.size(); ++m) {
    const std::string name = printable(used[m - 1], 200);
    if (const auto entry = entries.find(used[m - 1]); entry != entries.end()) {
      model.materials[m] = material_of_mtl(entry->second, is_our_own, source, model);
      maps[m] = parse_mtl_map(entry->second.text("map_kd"));
    } else if (!entries.empty()) {
      source.warn(fmt::format("its MTL file has no material \"{}\".", name));
    }
    model.materials[m].name = name;
  }
  apply_mtl_transforms(maps, model);
}

}  // namespace telemesh
