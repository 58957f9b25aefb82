#include "telemesh/io/mesh_writer.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_writer.h"
#include "telemesh/io/obj_writer.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/ply_writer.h"

namespace telemesh {
namespace {

MeshFormat required_format(const std::filesystem::path& path) {
  if (const std::optional<MeshFormat> format = mesh_format_of(path)) return *format;
  throw InputError("{}: meshes are written as .glb, .obj or .ply.", path.string());
}

}  // namespace

std::optional<MeshFormat> mesh_format_of(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".ply") return MeshFormat::kPly;
  if (extension == ".obj") return MeshFormat::kObj;
  if (extension == ".glb") return MeshFormat::kGlb;
  return std::nullopt;
}

void write_mesh(const std::filesystem::path& path, const Mesh& mesh) {
  switch (required_format(path)) {
    case MeshFormat::kPly:
      write_file(path, encode_ply(mesh));
      break;
    case MeshFormat::kObj:
      write_obj(path, mesh);
      break;
    case MeshFormat::kGlb:
      GlbWriter glb(path);
      glb.add_frame(mesh, 0, 0);
      glb.commit();
      break;
  }
}

MeshSequenceWriter::MeshSequenceWriter(std::filesystem::path path, std::size_t frame_count)
    : path_(std::move(path)),
      format_(required_format(path_)),
      pattern_(NamePattern::parse(path_)),
      frame_count_(frame_count) {
  if (!pattern_ && format_ == MeshFormat::kGlb) {
    animation_ = std::make_unique<GlbWriter>(path_);
    return;
  }
  if (!pattern_ && frame_count > 1) throw too_many_frames(path_, frame_count);
  const OutputFile trial(path_);
}

void MeshSequenceWriter::add_frame(const Mesh& mesh, int number, std::int64_t timestamp_us) {
  if (animation_) {
    animation_->add_frame(mesh, number, timestamp_us);
    // Later frames may be smaller, so only a clear excess is refused this early.
    constexpr std::size_t kTellingFrames = 10;
    const std::uint64_t foreseen = animation_->size() / ++written_ * frame_count_;
    if (written_ >= kTellingFrames && foreseen > kLargestGlbBytes / 4 * 5)
      throw glb_too_large(path_, foreseen);
  } else {
    write_mesh(pattern_ ? pattern_->with(number) : path_, mesh);
  }
}

void MeshSequenceWriter::commit() {
  if (animation_) animation_->commit();
}

}  // namespace telemesh
