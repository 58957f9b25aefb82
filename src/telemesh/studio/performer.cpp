#include "telemesh/studio/performer.h"

#include <cmath>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/geometry/topology.h"

namespace telemesh {
namespace {

double within_period(double value, double period) {
  return period > 0 ? value - period * std::floor(value / period) : 0;
}

}  // namespace

// Eigen's fixed-size types are passed by reference, and gain nothing from a move.
// NOLINTBEGIN(modernize-pass-by-value)
SkinnedPerformer::SkinnedPerformer(std::shared_ptr<const Character> character, Clip clip,
                                   const Eigen::Affine3f& world_from_performer)
    : character_(std::move(character)),
      clip_(std::move(clip)),
      world_from_performer_(world_from_performer) {
  if (!character_) throw InputError("A skinned performer needs a character.");
  for (const auto& fault : {find_fault(*character_), find_fault(clip_, character_->skeleton)}) {
    if (fault) throw InputError("The character cannot be filmed: {}.", fault->message);
  }
  if (const Result<Humanoid> body = find_humanoid(character_->skeleton)) {
    markers_.emplace(*character_, *body);
  }
  // A mirroring transform turns the mesh inside out, so the posed mesh is the one to ask.
  Mesh posed;
  SkinnedPerformer::mesh_at(0, posed);
  is_solid_ = enclosed_volume(posed) > 0 && analyze_topology(posed).unpaired_edges == 0;
}

MeshSequencePerformer::MeshSequencePerformer(Loader load, std::size_t count,
                                             double meshes_per_second,
                                             const Eigen::Affine3f& world_from_performer)
    : load_(std::move(load)),
      count_(count),
      meshes_per_second_(meshes_per_second),
      world_from_performer_(world_from_performer) {
  if (!load_ || count == 0) throw InputError("A mesh sequence needs at least one mesh.");
  if (!std::isfinite(meshes_per_second) || meshes_per_second <= 0) {
    throw InputError("A mesh sequence cannot play at {} meshes a second. Give a positive rate.",
                     meshes_per_second);
  }
}
// NOLINTEND(modernize-pass-by-value)

std::vector<Eigen::Affine3f> SkinnedPerformer::world_from_joints(double time_s) const {
  const Skeleton& skeleton = character_->skeleton;
  std::vector<Eigen::Affine3f> joints = forward_kinematics(
      skeleton, sample_pose(clip_, skeleton, within_period(time_s, duration_s())));
  for (Eigen::Affine3f& joint : joints) joint = world_from_performer_ * joint;
  return joints;
}

void SkinnedPerformer::mesh_at(double time_s, Mesh& mesh) const {
  mesh = character_->mesh;
  skin(*character_, world_from_joints(time_s), mesh.positions);
}

std::vector<JointPosition> SkinnedPerformer::joints_at(double time_s) const {
  const std::vector<Eigen::Affine3f> world_from_joint = world_from_joints(time_s);
  std::vector<JointPosition> joints(world_from_joint.size());
  for (std::size_t j = 0; j < joints.size(); ++j) {
    joints[j] = {character_->skeleton.joints()[j].name, world_from_joint[j].translation()};
  }
  return joints;
}

std::optional<BodyPoints> SkinnedPerformer::body_at(double time_s) const {
  if (!markers_) return std::nullopt;
  return markers_->locate(world_from_joints(time_s));
}

void MeshSequencePerformer::mesh_at(double time_s, Mesh& mesh) const {
  const double nearest = std::round(time_s * meshes_per_second_);
  mesh = load_(static_cast<std::size_t>(within_period(nearest, static_cast<double>(count_))));
  for (Eigen::Vector3f& position : mesh.positions) position = world_from_performer_ * position;
}

double MeshSequencePerformer::duration_s() const {
  return count_ > 1 ? static_cast<double>(count_) / meshes_per_second_ : 0;
}

}  // namespace telemesh
