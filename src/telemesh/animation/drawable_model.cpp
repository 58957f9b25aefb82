#include "telemesh/animation/drawable_model.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace telemesh {

namespace {

/// Which position, normal, texture coordinate and colour a corner has.
using CornerSources = std::array<std::uint32_t, 4>;

template <typename Value>
void gather_values(const std::vector<CornerSources>& sources, std::size_t column,
                   std::vector<Value>& values) {
  if (values.empty()) return;
  std::vector<Value> gathered(sources.size());
  for (std::size_t v = 0; v < sources.size(); ++v) gathered[v] = values[sources[v][column]];
  values = std::move(gathered);
}

}  // namespace

std::vector<Eigen::Matrix4f> rest_from_bound(const ModelRig& rig) {
  const std::vector<Eigen::Affine3f> world_from_joint =
      forward_kinematics(rig.skeleton, rig.skeleton.rest_pose());
  std::vector<Eigen::Matrix4f> matrices(world_from_joint.size());
  for (std::size_t j = 0; j < matrices.size(); ++j)
    matrices[j] = (world_from_joint[j] * rig.joint_from_mesh[j]).matrix();
  return matrices;
}

void split_seams(Model& model) {
  if (model.normals.corners.empty() && model.uvs.corners.empty() && model.colors.corners.empty())
    return;
  constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
  // Only the newest copies of a vertex are looked at, so that a large fan costs no more.
  constexpr int kMostCompared = 16;
  const std::array indices = {&model.triangles, &model.normals.corners, &model.uvs.corners,
                              &model.colors.corners};
  std::vector<CornerSources> sources;
  std::vector<std::uint32_t> newest_copy(model.positions.size(), kNone);
  std::vector<std::uint32_t> earlier_copy;
  for (std::size_t t = 0; t < model.triangles.size(); ++t) {
    for (std::size_t c = 0; c < 3; ++c) {
      std::uint32_t& vertex = model.triangles[t][c];
      CornerSources wanted;
      for (std::size_t k = 0; k < wanted.size(); ++k)
        wanted[k] = indices[k]->empty() ? vertex : (*indices[k])[t][c];
      std::uint32_t copy = newest_copy[vertex];
      for (int tried = 1; copy != kNone && sources[copy] != wanted; ++tried)
        copy = tried < kMostCompared ? earlier_copy[copy] : kNone;
      if (copy == kNone) {
        copy = static_cast<std::uint32_t>(sources.size());
        sources.push_back(wanted);
        earlier_copy.push_back(std::exchange(newest_copy[vertex], copy));
      }
      vertex = copy;
    }
  }
  gather_values(sources, 0, model.positions);
  gather_values(sources, 0, model.weights);
  gather_values(sources, 1, model.normals.values);
  gather_values(sources, 2, model.uvs.values);
  gather_values(sources, 3, model.colors.values);
  model.normals.corners = model.uvs.corners = model.colors.corners = {};
}

std::vector<MaterialRun> sort_by_material(Model& model) {
  if (model.triangles.empty()) return {};
  if (model.triangle_materials.empty()) return {{.count = model.triangles.size()}};
  std::vector<MaterialRun> runs(std::size_t{std::ranges::max(model.triangle_materials)} + 1);
  for (const std::uint16_t material : model.triangle_materials) ++runs[material].count;
  for (std::size_t m = 1; m < runs.size(); ++m) {
    runs[m].material = static_cast<std::uint16_t>(m);
    runs[m].first = runs[m - 1].first + std::exchange(runs[m - 1].count, 0);
  }
  runs.back().count = 0;
  std::vector<Triangle> sorted(model.triangles.size());
  for (std::size_t t = 0; t < sorted.size(); ++t) {
    MaterialRun& run = runs[model.triangle_materials[t]];
    sorted[run.first + run.count++] = model.triangles[t];
  }
  model.triangles = std::move(sorted);
  std::ranges::sort(model.triangle_materials);
  std::erase_if(runs, [](const MaterialRun& run) { return run.count == 0; });
  return runs;
}

void stand_at_rest(Model& model) {
  if (!model.rig) return;
  split_seams(model);
  const std::vector<Eigen::Matrix4f> matrices = rest_from_bound(*model.rig);
  for (std::size_t v = 0; v < model.positions.size(); ++v) {
    const auto& [joints, weights] = model.weights[v];
    Eigen::Matrix4f blend = Eigen::Matrix4f::Zero();
    for (std::size_t slot = 0; slot < joints.size(); ++slot)
      blend += weights[slot] * matrices[joints[slot]];
    blend /= blend(3, 3);
    const Eigen::Vector3f moved = (blend * model.positions[v].homogeneous()).head<3>();
    if (!moved.allFinite()) continue;
    model.positions[v] = moved;
    if (model.normals.empty()) continue;
    Eigen::Vector3f& normal = model.normals.values[v];
    normal = (blend.topLeftCorner<3, 3>() * normal).normalized();
  }
  model.rig.reset();
  model.weights = {};
}

}  // namespace telemesh
