#include "telemesh/io/model_writer.h"

#include "telemesh/io/collada_writer.h"
#include "telemesh/io/model_parts.h"
#include "telemesh/io/obj_writer.h"
#include "telemesh/io/ply_writer.h"
#include "telemesh/io/stl_writer.h"
#include "telemesh/io/x3d_writer.h"

namespace telemesh {

namespace {

ModelFormat required_model_format(const std::filesystem::path& path) {
  if (const std::optional<ModelFormat> format = model_format_of(path)) return *format;
  throw InputError("{}: models are written as {}.", path.string(), kWrittenModelExtensions);
}

}  // namespace

InputError too_many_frames(const std::filesystem::path& path, std::size_t frame_count) {
  return InputError(
      "{} can hold one frame, but there are {}.\nWrite a file for each (-o {}_%06d{}), write one "
      ".glb, or choose a frame with --frames.",
      path.string(), frame_count, path.stem().string(), path.extension().string());
}

ModelWriter::ModelWriter(std::filesystem::path path, std::size_t frame_count,
                         ModelWriteOptions options)
    : path_(std::move(path)),
      format_(required_model_format(path_)),
      options_(std::move(options)),
      pattern_(NamePattern::parse(path_)),
      has_several_frames_(!pattern_ && frame_count > 1),
      files_(options_.guard) {
  if (has_several_frames_ && !holds_frames(format_)) throw too_many_frames(path_, frame_count);
  if (pattern_) {
    const OutputFile trial(path_);
  } else {
    open(path_);
  }
}

void ModelWriter::open(const std::filesystem::path& path) {
  if (is_gltf_format(format_)) {
    gltf_ = std::make_unique<GlbWriter>(path, files_, options_.compression, options_.coding);
  } else if (format_ == ModelFormat::kUsd) {
    usd_ = std::make_unique<UsdWriter>(path, files_, options_.frames_per_second);
  } else {
    plain_ = &files_.begin(path);
  }
}

void ModelWriter::close() {
  if (gltf_) gltf_->commit();
  if (usd_) usd_->commit();
  if (plain_ != nullptr) files_.commit();
  gltf_.reset();
  usd_.reset();
  plain_ = nullptr;
}

std::string ModelWriter::encode(const Model& model) {
  if (format_ == ModelFormat::kObj) return encode_obj(model, files_);
  if (format_ == ModelFormat::kPly) return encode_ply(model, files_);
  if (format_ == ModelFormat::kX3d) return encode_x3d(model, files_);
  if (model.triangles.empty()) {
    throw InputError("{} cannot hold a point cloud.\nWrite .ply, .obj, .glb, .x3d, .usd or .tmv.",
                     path_.string());
  }
  return format_ == ModelFormat::kStl ? encode_stl(model) : encode_collada(model, files_);
}

std::vector<std::string> ModelWriter::add_frame(Model model, int number,
                                                std::int64_t timestamp_us) {
  if (model.positions.empty()) throw InputError("{}: frame {} is empty.", path_.string(), number);
  std::vector<std::string> lost =
      fit_to_format(model, format_, has_several_frames_, options_.coding.keeps_order);
  if (pattern_) open(pattern_->with(number));
  if (gltf_) {
    // Without normals, glTF asks for flat faces.
    if (options_.compression == GltfCompression::kNone) add_smooth_normals(model);
    if (options_.compression == GltfCompression::kDraco && model.triangles.empty())
      lost.emplace_back("Draco compression, which glTF has only for triangles (try meshopt)");
    gltf_->add_frame(std::move(model), number, timestamp_us);
  } else if (usd_) {
    usd_->add_frame(model, number, timestamp_us);
  } else {
    plain_->write(encode(model));
  }
  if (pattern_) close();
  return lost;
}

void ModelWriter::commit() { close(); }

std::vector<std::string> write_model(const std::filesystem::path& path, Model model,
                                     const ModelWriteOptions& options) {
  ModelWriter writer(path, 1, options);
  std::vector<std::string> lost = writer.add_frame(std::move(model), 0, 0);
  writer.commit();
  return lost;
}

}  // namespace telemesh
