#include "telemesh/broadcast/recorded_poses.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

Mesh mesh_of_layer(const PoseLayer& layer, const std::shared_ptr<const ColorImage>& texture,
                   Appearance appearance) {
  const std::vector<Eigen::Vector2f>& uvs = layer.mesh->uvs;
  Mesh mesh;
  mesh.positions = layer.positions;
  mesh.triangles = layer.mesh->triangles;
  if (texture && appearance == Appearance::kTexture) {
    for (const auto& [a, b, c] : mesh.triangles) mesh.uvs.push_back({uvs[a], uvs[b], uvs[c]});
    mesh.materials = {{"atlas", {255, 255, 255}, texture}};
  } else if (texture && appearance == Appearance::kVertexColors) {
    for (const Eigen::Vector2f& uv : uvs) {
      mesh.colors.push_back(
          to_rgb(sample_bilinear(*texture, uv.x() * static_cast<float>(texture->width()) - 0.5F,
                                 uv.y() * static_cast<float>(texture->height()) - 0.5F)));
    }
  }
  weld_vertices(mesh);
  return mesh;
}

std::span<const PoseFigure> RecordedPoses::play(std::size_t index) {
  const TmvEntry& entry = performer_->frames[index];
  for (; next_mesh_ < performer_->stored_meshes_for(entry); ++next_mesh_) {
    try {
      const Asset asset = recording_->read_named_asset(performer_->stored_meshes[next_mesh_].name);
      ok_or_throw(receiver_.add_mesh(asset), recording_->name());
    } catch (const InputError& error) {
      // The others may do.
      fault_ = error.what();
    }
  }
  receiver_.take_pruned();
  const std::vector<TrackedBody> bodies =
      value_or_throw(read_pose_payload(recording_->read_payload(entry)),
                     fmt::format("{}: frame {}", recording_->name(), entry.header.number));
  return receiver_.show(bodies, entry.header.timestamp_us);
}

std::shared_ptr<const ColorImage> RecordedPoses::texture_of(const PoseMesh& mesh) {
  if (mesh.texture.empty()) return nullptr;
  if (const auto known = textures_.find(mesh.name); known != textures_.end()) return known->second;
  if (textures_.size() > PoseReceiver::kMostPeople) textures_.clear();
  Result<ColorImage> image = decode_color(mesh.texture);
  if (!image) {
    throw InputError("{}: the texture of a stored mesh {}", recording_->name(),
                     image.error().message);
  }
  return textures_[mesh.name] = std::make_shared<ColorImage>(*std::move(image));
}

Mesh RecordedPoses::read(std::size_t index, Appearance appearance) {
  // The same frame again changes nothing.
  if (index + 1 < next_frame_) *this = RecordedPoses(*recording_, *performer_);
  for (; next_frame_ < index; ++next_frame_) {
    if (performer_->frames[next_frame_].header.track != Track::kPose) continue;
    try {
      play(next_frame_);
    } catch (const InputError&) {
      continue;  // It is that frame's fault alone.
    }
  }
  next_frame_ = index + 1;
  Mesh mesh;
  for (const PoseFigure& figure : play(index)) {
    const PoseLayer& layer = figure.leaving && figure.fade < 0.5F ? *figure.leaving : figure.shown;
    const auto texture = appearance == Appearance::kNone ? nullptr : texture_of(*layer.mesh);
    append(mesh_of_layer(layer, texture, appearance), mesh);
  }
  if (mesh.triangles.empty() && !fault_.empty()) throw InputError("{}", fault_);
  return mesh;
}

}  // namespace telemesh
