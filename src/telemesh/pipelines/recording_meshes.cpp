#include "telemesh/pipelines/recording_meshes.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/pipelines/avatar_files.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {

RecordingMeshes::RecordingMeshes(const std::filesystem::path& path, const PaintOptions& paint,
                                 Executor& executor)
    : recording_(path), timeline_(std::array{&std::as_const(recording_)}), paint_(paint) {
  for (const CastMember& member : timeline_.cast()) {
    readers_.emplace_back(recording_, *member.performer, executor);
    skeleton_readers_.emplace_back(recording_, *member.performer);
    model_readers_.emplace_back(recording_, *member.performer);
    pose_readers_.emplace_back(recording_, *member.performer);
    avatars_.emplace_back();
    if (member.performer->is_avatar())
      avatars_.back() = read_recorded_avatar(recording_, *member.performer);
  }
}

Mesh RecordingMeshes::read_member(std::size_t member, std::size_t index) {
  if (timeline_.cast()[member].performer->is_model()) {
    std::vector<std::string> warnings;
    return mesh_of(model_readers_[member].decode(index), warnings);
  }
  if (timeline_.cast()[member].performer->frames[index].header.track == Track::kPose)
    return pose_readers_[member].read(index, paint_.appearance);
  const std::optional<Avatar>& avatar = avatars_[member];
  if (!avatar) return readers_[member].decode(index).painted(paint_);
  const Eigen::Isometry3f& floor_from_world =
      timeline_.cast()[member].performer->card.floor_from_world;
  Mesh mesh;
  for (const TrackedBody& person : skeleton_readers_[member].decode(index)) {
    append(
        avatar->mesh(value_or_throw(avatar->follow(person, floor_from_world), recording_.name())),
        mesh);
  }
  return mesh;
}

Eigen::Affine3f RecordingMeshes::placement_of(std::size_t member) {
  if (const auto known = placements_.find(member); known != placements_.end()) return known->second;
  const RecordedPerformer& performer = *timeline_.cast()[member].performer;
  Eigen::Affine3f floor_from_world = performer.card.floor_from_world;
  if (performer.is_model()) {
    const float scale = scale_on_floor(bounding_box(read_member(member, 0).positions));
    floor_from_world =
        Eigen::Scaling(scale) * Eigen::Affine3f(model_readers_[member].floor_from_world());
  }
  return placements_[member] =
             Eigen::Translation3f(place_on_floor(member, timeline_.cast().size())) *
             floor_from_world;
}

std::size_t RecordingMeshes::index_of(int number) const {
  const std::span<const int> numbers = timeline_.frame_numbers();
  const auto found = std::ranges::lower_bound(numbers, number);
  if (found == numbers.end() || *found != number) {
    throw InputError("{} has no frame {}.", recording_.name(), number);
  }
  return static_cast<std::size_t>(found - numbers.begin());
}

bool RecordingMeshes::holds_models() const {
  return timeline_.cast().size() == 1 && timeline_.cast()[0].performer->is_model();
}

Model RecordingMeshes::read_model(int number) {
  return holds_models() ? model_readers_[0].decode(index_of(number)) : model_of(read(number));
}

Mesh RecordingMeshes::read(int number) {
  const std::size_t frame = index_of(number);
  // A model may be a cloud of points.
  if (holds_models()) return read_member(0, frame);
  const std::span<const CastMember> cast = timeline_.cast();
  Mesh mesh;
  if (cast.size() == 1) mesh = read_member(0, frame);
  for (std::size_t k = 0; cast.size() > 1 && k < cast.size(); ++k) {
    const std::optional<std::size_t> index =
        RecordingTimeline::frame_at(cast[k], timeline_.time_us(number));
    if (!index) continue;
    Mesh part = read_member(k, *index);
    const Eigen::Affine3f placement = placement_of(k);
    for (Eigen::Vector3f& position : part.positions) position = placement * position;
    append(part, mesh);
  }
  if (mesh.triangles.empty())
    throw InputError("{}: the stage is empty in frame {}.", recording_.name(), number);
  return mesh;
}

}  // namespace telemesh
