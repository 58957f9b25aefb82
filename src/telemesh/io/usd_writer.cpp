#include "telemesh/io/usd_writer.h"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_parts.h"
#include "telemesh/io/usdz_package.h"

namespace telemesh {

namespace {

/// A run waits in memory, since the samples of an attribute must stand together.
constexpr std::size_t kMostRunBytes = std::size_t{512} << 20;

/// A scale is interpolated, so it changes within this share of a frame.
constexpr double kSwitchFrames = 0.001;

/// Blender follows a transform that changes, but not a visibility.
std::string usd_turn(double start, std::optional<double> end) {
  if (start == 0 && !end) return {};
  std::string visibility = fmt::format("{}: \"inherited\",", start);
  std::string scale = fmt::format("{}: (1,1,1),", start);
  if (start > 0) {
    visibility = "0: \"invisible\", " + visibility;
    scale = fmt::format("{:.3f}: (0,0,0), {}", start - kSwitchFrames, scale);
  }
  if (end) {
    visibility += fmt::format(" {}: \"invisible\",", *end);
    scale += fmt::format(" {:.3f}: (1,1,1), {}: (0,0,0),", *end - kSwitchFrames, *end);
  }
  return fmt::format(R"(    token visibility.timeSamples = {{ {} }}
    float3 xformOp:scale.timeSamples = {{ {} }}
    uniform token[] xformOpOrder = ["xformOp:scale"]
)",
                     visibility, scale);
}

bool is_same_kind(const UsdAttribute& a, const UsdAttribute& b) {
  return a.declaration == b.declaration && a.interpolation == b.interpolation;
}

}  // namespace

UsdWriter::UsdWriter(const std::filesystem::path& path, OutputSet& files, double frames_per_second)
    : files_(&files), layer_(&files.begin(path)), frames_per_second_(frames_per_second) {
  if (extension_of(path) != ".usdz") return;
  package_ = std::exchange(layer_, &contents_.begin(path));
}

void UsdWriter::add_sound(std::string_view wav) {
  sound_name_ = (package_ != nullptr ? contents_ : *files_).add("_sound.wav", wav);
}

std::vector<UsdWriter::Prim> UsdWriter::prims_of(const Model& model) {
  std::vector<Prim> prims;
  const std::vector<std::string> names = material_names(model, [](char) { return false; });
  for (const ModelPart& part : parts_of(model)) {
    Prim& prim = prims.emplace_back();
    prim.type = model.triangles.empty() ? "Points" : "Mesh";
    prim.frames.push_back(usd_attributes(part.shape));
    if (model.materials.empty()) continue;
    // A name may not start with a digit, and must differ from those of the meshes.
    prim.material = "M_" + names[part.material];
    prim.material_index = part.material;
    prim.is_double_sided = model.materials[part.material].is_double_sided;
  }
  return prims;
}

std::string UsdWriter::materials_of(const Model& model, const std::vector<Prim>& prims,
                                    const std::string& name) {
  std::string text;
  for (const Prim& prim : prims) {
    if (prim.material.empty()) continue;
    text += usd_material(model, model.materials[prim.material_index], "/Model/" + name,
                         prim.material, package_ != nullptr ? contents_ : *files_);
  }
  return text;
}

bool UsdWriter::continues_with(const Model& model, const std::vector<Prim>& prims) {
  const auto is_alike = [](const Prim& a, const Prim& b) {
    return a.type == b.type && std::ranges::equal(a.frames[0], b.frames[0], is_same_kind);
  };
  return run_.bytes < kMostRunBytes && std::ranges::equal(run_.prims, prims, is_alike) &&
         materials_of(model, prims, run_.name) == run_.materials;
}

double UsdWriter::time_code_of(std::int64_t timestamp_us) {
  if (!first_us_) first_us_ = timestamp_us;
  const double exact = static_cast<double>(timestamp_us - *first_us_) / 1e6 * frames_per_second_;
  // Editors stop at whole frames. One that would share its place with the last comes just after it.
  const double whole = std::round(exact);
  return last_time_code_ = whole > last_time_code_ ? whole : last_time_code_ + 0.125;
}

void UsdWriter::add_frame(const Model& model, int number, std::int64_t timestamp_us) {
  const double time_code = time_code_of(timestamp_us);
  std::vector<Prim> prims = prims_of(model);
  if (continues_with(model, prims)) {
    for (std::size_t p = 0; p < prims.size(); ++p) {
      std::vector<std::vector<UsdAttribute>>& frames = run_.prims[p].frames;
      std::vector<UsdAttribute>& attributes = prims[p].frames[0];
      for (std::size_t a = 0; a < attributes.size(); ++a) {
        if (attributes[a].value == frames[0][a].value) std::string().swap(attributes[a].value);
        run_.bytes += attributes[a].value.size();
      }
      frames.push_back(std::move(attributes));
    }
  } else {
    if (!run_.prims.empty()) write_run(time_code);
    run_ = {};
    run_.name = fmt::format("frame_{:06}", number);
    run_.materials = materials_of(model, prims, run_.name);
    run_.prims = std::move(prims);
  }
  run_.time_codes.push_back(time_code);
  if (package_ != nullptr) check_usdz_size(contents_, package_->path());
}

void UsdWriter::write_prim(const Prim& prim, std::size_t index) {
  const bool has_material = !prim.material.empty();
  layer_->write(
      fmt::format("    def {} \"{}_part{}\"{}\n    {{\n", prim.type, run_.name, index,
                  has_material ? " (prepend apiSchemas = [\"MaterialBindingAPI\"])" : ""));
  if (has_material)
    layer_->write(
        fmt::format("      rel material:binding = </Model/{}/{}>\n", run_.name, prim.material));
  if (prim.is_double_sided) layer_->write("      uniform bool doubleSided = 1\n");
  if (prim.type == "Mesh") layer_->write("      uniform token subdivisionScheme = \"none\"\n");
  for (std::size_t a = 0; a < prim.frames[0].size(); ++a) {
    const auto& [declaration, interpolation, first] = prim.frames[0][a];
    const bool changes = std::any_of(prim.frames.begin() + 1, prim.frames.end(),
                                     [&](const auto& frame) { return !frame[a].value.empty(); });
    layer_->write(fmt::format(
        "      {}{}{}\n", declaration, changes ? "" : " = " + first,
        interpolation.empty() ? "" : fmt::format(" (interpolation = \"{}\")", interpolation)));
    if (!changes) continue;
    layer_->write(fmt::format("      {}.timeSamples = {{\n", declaration));
    for (std::size_t f = 0; f < prim.frames.size(); ++f) {
      const std::string& value = prim.frames[f][a].value;
      layer_->write(
          fmt::format("        {}: {},\n", run_.time_codes[f], value.empty() ? first : value));
    }
    layer_->write("      }\n");
  }
  layer_->write("    }\n");
}

void UsdWriter::write_run(std::optional<double> end) {
  layer_->write(fmt::format("  def Xform \"{}\"\n  {{\n{}{}", run_.name,
                            usd_turn(run_.time_codes[0], end), run_.materials));
  for (std::size_t p = 0; p < run_.prims.size(); ++p) write_prim(run_.prims[p], p);
  layer_->write("  }\n");
}

void UsdWriter::commit() {
  write_run(std::nullopt);
  if (!sound_name_.empty()) {
    layer_->write(fmt::format(R"(  def SpatialAudio "sound"
  {{
    uniform asset filePath = @./{}@
    uniform token auralMode = "nonSpatial"
    uniform token playbackMode = "onceFromStart"
    uniform timecode startTime = 0
  }}
)",
                              sound_name_));
  }
  layer_->write("}\n");
  const std::string times = last_time_code_ == 0
                                ? ""
                                : fmt::format(
                                      "  startTimeCode = 0\n  endTimeCode = {0}\n  "
                                      "timeCodesPerSecond = {1}\n  framesPerSecond = {1}\n",
                                      std::ceil(last_time_code_), frames_per_second_);
  layer_->prepend(fmt::format(R"(#usda 1.0
(
  doc = "Written by telemesh"
  defaultPrim = "Model"
  metersPerUnit = 1
  upAxis = "Y"
{})

def Xform "Model" (kind = "component")
{{
)",
                              times));
  if (package_ != nullptr) pack_usdz(contents_, "model.usda", *package_);
  files_->commit();
}

}  // namespace telemesh
