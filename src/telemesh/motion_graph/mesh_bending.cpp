#include "telemesh/motion_graph/mesh_bending.h"

#include "telemesh/animation/shortest_turn.h"
#include "telemesh/deformation/surface_gaps.h"
#include "telemesh/deformation/surface_weights.h"
#include "telemesh/geometry/point_index.h"

namespace telemesh {

namespace {

BoundSurface rig_of(const BodyMesh& frame) {
  const SegmentedMesh parts = segment_mesh(frame.mesh, frame.body.physique, frame.body.pose);
  return {{parts.mesh.positions, vertex_normals(parts.mesh)},
          surface_weights(parts),
          bone_frames(frame.body.physique, frame.body.pose)};
}

/// A tracker is unsure of how a round limb is twisted, and of hands, feet and the head altogether.
/// So bones only swing, and those at the ends only shift.
BoneFrames halfway_frames(const BoneFrames& own, const BoneFrames& other) {
  BoneFrames halfway = own;
  for (std::size_t b = 0; b < kBoneCount; ++b)
    halfway[b].translation() = (own[b].translation() + other[b].translation()) / 2;
  // Of several children the first, which is on the spine, comes last and decides.
  for (std::size_t child = kBoneCount - 1; child > 0; --child) {
    const std::size_t b = kBoneParents[child];
    halfway[b].linear() = shortest_turn(own[child].translation() - own[b].translation(),
                                        halfway[child].translation() - halfway[b].translation()) *
                          own[b].linear();
  }
  return halfway;
}

/// Evens out what neighbours got from different places.
void smooth_shifts(std::span<const Triangle> triangles, int rounds,
                   std::vector<Eigen::Vector3f>& shifts) {
  std::vector<Eigen::Vector4f> sums;
  for (int round = 0; round < rounds; ++round) {
    sums.assign(shifts.size(), Eigen::Vector4f::Zero());
    for (const Triangle& t : triangles) {
      const Eigen::Vector4f mean = ((shifts[t[0]] + shifts[t[1]] + shifts[t[2]]) / 3).homogeneous();
      for (const std::uint32_t v : t) sums[v] += mean;
    }
    for (std::size_t v = 0; v < shifts.size(); ++v) {
      if (sums[v].w() > 0) shifts[v] = sums[v].hnormalized();
    }
  }
}

std::vector<Eigen::Vector3f> halfway_to(const SurfacePoints& from,
                                        std::span<const Triangle> triangles,
                                        const SurfacePoints& to) {
  const std::vector<float> gaps = gaps_between(from, triangles, to);
  std::vector<Eigen::Vector3f> places(gaps.size());
  for (std::size_t v = 0; v < gaps.size(); ++v) places[v] = gaps[v] / 2 * from.normals[v];
  smooth_shifts(triangles, 4, places);
  for (std::size_t v = 0; v < gaps.size(); ++v) places[v] += from.positions[v];
  return places;
}

}  // namespace

std::array<MeshBender, 2> MeshBender::meeting(const BodyMesh& a, const BodyMesh& b) {
  std::array<MeshBender, 2> sides;
  sides[0].before_ = rig_of(a);
  sides[1].before_ = rig_of(b);
  std::array<SurfacePoints, 2> posed;
  for (std::size_t s = 0; s < 2; ++s) {
    pose_surface(sides[s].before_,
                 halfway_frames(sides[s].before_.frames, sides[1 - s].before_.frames), posed[s]);
  }
  for (std::size_t s = 0; s < 2; ++s) {
    sides[s].after_ = sides[s].before_;
    sides[s].after_.points.positions =
        halfway_to(posed[s], (s == 0 ? a : b).mesh.triangles, posed[1 - s]);
  }
  return sides;
}

std::vector<Eigen::Vector3f> MeshBender::bend(const BodyMesh& frame, float share) const {
  // The cut's frame takes this one's pose, and lends each vertex the shift of its nearest.
  const BoneFrames frames = bone_frames(frame.body.physique, frame.body.pose);
  SurfacePoints before;
  SurfacePoints after;
  pose_surface(before_, frames, before);
  pose_surface(after_, frames, after);
  if (before.positions.empty()) return frame.mesh.positions;
  const PointIndex index(before.positions);
  std::vector<Eigen::Vector3f> places;
  places.reserve(frame.mesh.positions.size());
  for (const Eigen::Vector3f& position : frame.mesh.positions) {
    const std::uint32_t nearest = index.nearest(position).index;
    places.emplace_back(2 * share * (after.positions[nearest] - before.positions[nearest]));
  }
  smooth_shifts(frame.mesh.triangles, 4, places);
  for (std::size_t v = 0; v < places.size(); ++v) places[v] += frame.mesh.positions[v];
  return places;
}

}  // namespace telemesh
