#include "telemesh/pipelines/recording_meshes.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {

RecordingMeshes::RecordingMeshes(const std::filesystem::path& path, const PaintOptions& paint,
                                 Executor& executor)
    : recording_(path), timeline_(std::array{&std::as_const(recording_)}), paint_(paint) {
  for (const CastMember& member : timeline_.cast()) {
    readers_.emplace_back(recording_, *member.performer, executor);
  }
}

Mesh RecordingMeshes::read(int number) {
  const std::span<const int> numbers = timeline_.frame_numbers();
  const auto found = std::ranges::lower_bound(numbers, number);
  if (found == numbers.end() || *found != number) {
    throw InputError("{} has no frame {}.", recording_.name(), number);
  }
  const std::span<const CastMember> cast = timeline_.cast();
  Mesh mesh;
  if (cast.size() == 1) {
    mesh = readers_[0].decode(static_cast<std::size_t>(found - numbers.begin())).painted(paint_);
  }
  for (std::size_t k = 0; cast.size() > 1 && k < cast.size(); ++k) {
    const std::optional<std::size_t> index =
        RecordingTimeline::frame_at(cast[k], timeline_.time_us(number));
    if (!index) continue;
    Mesh part = readers_[k].decode(*index).painted(paint_);
    const Eigen::Isometry3f placement = Eigen::Translation3f(place_on_floor(k, cast.size())) *
                                        cast[k].performer->card.floor_from_world;
    for (Eigen::Vector3f& position : part.positions) position = placement * position;
    append(part, mesh);
  }
  if (mesh.triangles.empty())
    throw InputError("{}: the stage is empty in frame {}.", recording_.name(), number);
  return mesh;
}

}  // namespace telemesh
