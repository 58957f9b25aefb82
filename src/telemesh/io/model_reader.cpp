#include "telemesh/io/model_reader.h"

#include <algorithm>
#include <array>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/formats/gltf_model.h"
#include "telemesh/io/assimp_reader.h"
#include "telemesh/io/collada_check.h"
#include "telemesh/io/files.h"
#include "telemesh/io/glb_format.h"
#include "telemesh/io/obj_reader.h"
#include "telemesh/io/ply_reader.h"
#include "telemesh/io/stl_reader.h"
#include "telemesh/io/x3d_reader.h"

namespace telemesh {

namespace {

constexpr std::array<std::string_view, 7> kModelExtensions = {".glb", ".gltf", ".obj", ".ply",
                                                              ".stl", ".dae",  ".x3d"};

/// glTF 1.0 keeps its meshes by name, and is left to Assimp.
bool is_gltf_1(std::string_view bytes) {
  if (bytes.starts_with("glTF")) return bytes.size() > 4 && bytes[4] == 1;
  const std::size_t key = bytes.find("\"bufferViews\"");
  const std::size_t value = key == std::string_view::npos ? key : bytes.find_first_of("[{", key);
  return value != std::string_view::npos && bytes[value] == '{';
}

void warn_if_far_from_origin(const Model& model, ModelSource& source) {
  const Eigen::AlignedBox3f box = bounding_box(model.positions);
  const float reach_m = box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).maxCoeff();
  if (reach_m < 100 || reach_m < 1000 * box.sizes().norm() || model.positions.size() == 1) return;
  source.warn(
      fmt::format("it lies {:.0f} m from the origin, where coordinates are rounded by up to {:.2g} "
                  "m. Move it nearer before exporting.",
                  reach_m, reach_m / (1 << 24)));
}

Eigen::Affine3d world_from_file(const ModelReadOptions& options) {
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  Eigen::Matrix3d turn =
      Eigen::Quaterniond::FromTwoVectors(options.up, Eigen::Vector3d::UnitY()).toRotationMatrix();
  if (options.up.normalized().y() < -0.999999) turn = Eigen::Vector3d(1, -1, -1).asDiagonal();
  // A quarter turn is to be exact.
  const Eigen::Matrix3d whole = turn.array().round();
  transform.linear() = options.unit_m * (turn.isApprox(whole) ? whole : turn);
  return transform;
}

}  // namespace

std::span<const std::string_view> model_extensions() { return kModelExtensions; }

bool is_model_extension(std::string_view extension) {
  return std::ranges::count(kModelExtensions, extension) > 0;
}

struct ModelFile::Contents {
  std::filesystem::path path;
  ModelReadOptions options;
  std::string gltf_bytes = {};
  std::optional<GltfModels> gltf = {};
  std::vector<int> numbers = {0};

  [[nodiscard]] ModelFolder folder() const {
    return ModelFolder(path, options.allows_outside_files, options.on_read);
  }

  static auto image_taker(ModelSource& source, bool takes_any = true) {
    return [&source, takes_any](const std::string& uri, const std::string& name,
                                std::string_view bytes, Model& model) {
      if (!takes_any) return std::optional<std::uint32_t>();
      return uri.empty() ? source.add_texture(name, std::string(bytes), model)
                         : source.load_texture({uri}, model);
    };
  }

  /// Checks and completes what `read` gives.
  Model finished(FunctionRef<Model(ModelSource&)> read, std::vector<std::string>& warnings) const;

  Model read_by_format(std::size_t index, ModelSource& source) const {
    const std::string extension = extension_of(path);
    const bool is_placed = gltf || extension == ".x3d" || extension == ".dae";
    if (is_placed && (options.unit_m != 1 || options.up != Eigen::Vector3d::UnitY())) {
      source.warn("its format has its own unit and up axis, so those given are ignored.");
    }
    if (gltf)
      return value_or_throw(gltf->read(index, image_taker(source), source.warnings), path.string());
    if (extension == ".x3d") return read_x3d(source);
    if (extension == ".dae") return read_through_assimp(checked_collada(source), source);
    Model model = extension == ".obj"   ? read_obj(source)
                  : extension == ".ply" ? read_ply(source)
                  : extension == ".stl" ? read_stl(path)
                                        : read_through_assimp(read_file(path), source);
    if (!model.rig) transform_model(world_from_file(options), model);
    return model;
  }
};

ModelFile::ModelFile(const std::filesystem::path& path, const ModelReadOptions& options)
    : contents_(std::make_unique<Contents>(Contents{path, options})) {
  require_existing(path);
  if (extension_of(path) == ".bvh") {
    throw InputError(
        "{} is a motion, and has no surface.\n\"telemesh convert\" puts it on a mannequin as a "
        ".glb, and \"telemesh retarget\" on a character.",
        path.string());
  }
  const std::string extension = extension_of(path);
  if (!std::filesystem::is_regular_file(path) ||
      (!is_model_extension(extension) && !assimp_reads(extension))) {
    throw InputError(
        "{} is not a kind of mesh file that telemesh reads. Use OBJ, PLY, STL, glTF, GLB, COLLADA "
        "or X3D.",
        path.string());
  }
  if (options.on_read) options.on_read(path);
  if (extension != ".glb" && extension != ".gltf" && extension != ".vrm") return;
  contents_->gltf_bytes = read_file(path);
  if (is_gltf_1(contents_->gltf_bytes)) return;
  const ModelFolder folder = contents_->folder();
  const auto load = [&](const std::string& name) { return folder.read(name); };
  contents_->gltf = value_or_throw(GltfModels::parse(contents_->gltf_bytes, load, kGlbFramePrefix),
                                   path.string());
}

ModelFile::~ModelFile() = default;

std::span<const int> ModelFile::frame_numbers() const {
  return contents_->gltf ? contents_->gltf->frame_numbers() : contents_->numbers;
}

std::span<const double> ModelFile::frame_times_s() const {
  return contents_->gltf ? contents_->gltf->frame_times_s() : std::span<const double>();
}

Model ModelFile::read(std::size_t index, std::vector<std::string>& warnings) const {
  if (index >= frame_numbers().size())
    throw InputError("{} has only {}.", contents_->path.string(),
                     count_of(frame_numbers().size(), "frame"));
  return contents_->finished(
      [&](ModelSource& source) { return contents_->read_by_format(index, source); }, warnings);
}

std::vector<ModelAnimation> ModelFile::animations() const {
  if (!contents_->gltf) return {};
  return value_or_throw(contents_->gltf->animations(), contents_->path.string());
}

Model ModelFile::read_at(std::size_t animation, double time_s, bool with_images,
                         std::vector<std::string>& warnings) const {
  const auto read = [&](ModelSource& source) {
    return value_or_throw(
        contents_->gltf->read_at(animation, time_s, Contents::image_taker(source, with_images),
                                 source.warnings),
        contents_->path.string());
  };
  return contents_->finished(read, warnings);
}

Model ModelFile::Contents::finished(FunctionRef<Model(ModelSource&)> read,
                                    std::vector<std::string>& warnings) const {
  const std::string where = path.string();
  ModelSource source = {path, folder()};
  Model model = read(source);
  if (model.positions.empty()) {
    throw InputError("{} has no triangles and no points{} Is it empty, cut off, or not a mesh?",
                     where, source.warnings.empty() ? "." : ": " + source.warnings.front());
  }
  finish_model(model);
  if (const std::optional<Error> fault = find_fault(model)) {
    throw InputError("{}: {}. The file is damaged: export it again.", where, fault->message);
  }
  warn_if_far_from_origin(model, source);
  for (const std::string& warning : source.warnings) {
    std::string line = fmt::format("{}: {}", where, warning);
    if (std::ranges::count(warnings, line) == 0) warnings.push_back(std::move(line));
  }
  return model;
}

Model read_model(const std::filesystem::path& path, std::vector<std::string>& warnings,
                 const ModelReadOptions& options) {
  return ModelFile(path, options).read(0, warnings);
}

}  // namespace telemesh
