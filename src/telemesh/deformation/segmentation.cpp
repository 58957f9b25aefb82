#include "telemesh/deformation/segmentation.h"

#include <algorithm>
#include <limits>

#include "telemesh/core/disjoint_sets.h"
#include "telemesh/deformation/hole_closing.h"
#include "telemesh/geometry/topology.h"

namespace telemesh {

namespace {

/// Pills overlap where one bone goes on from another, so there the border is the plane that halves
/// the joint's angle.
Bone across_joints(const Flesh& flesh, Bone bone, const Eigen::Vector3f& position) {
  using enum Bone;
  for (const Bone child : {kSpine, kChest, kLeftForearm, kRightForearm, kLeftHand, kRightHand,
                           kLeftShin, kRightShin}) {
    const auto parent = static_cast<Bone>(kBoneParents[index_of(child)]);
    if (bone != child && bone != parent) continue;
    const Eigen::Vector3f offset = position - flesh.joint(child);
    if (offset.norm() > 2.5F * flesh.pill(child).from_radius_m) continue;
    bone = offset.dot(flesh.pill(parent).along + flesh.pill(child).along) > 0 ? child : parent;
  }
  return bone;
}

/// Iterated conditional modes: a vertex on a border joins its neighbours unless that suits it much
/// worse.
void straighten_borders(std::span<const Eigen::Vector3f> normals, const VertexTriangles& incidence,
                        SegmentedMesh& parts) {
  constexpr float kWorthOfNeighbourM = 0.003F;
  auto& [mesh, segments, flesh] = parts;
  for (int round = 0; round < 4; ++round) {
    for (std::uint32_t v = 0; v < segments.size(); ++v) {
      std::array<std::uint8_t, kBoneCount> votes{};
      for (const std::uint32_t t : incidence.around(v)) {
        for (const std::uint32_t other : mesh.triangles[t])
          votes[index_of(segments[other])] += other == v ? 0 : 1;
      }
      if (votes[index_of(segments[v])] == 2 * incidence.around(v).size()) continue;
      float least_m = std::numeric_limits<float>::max();
      for (std::size_t b = 0; b < kBoneCount; ++b) {
        if (votes[b] == 0) continue;
        const float cost_m = flesh.misfit_m(static_cast<Bone>(b), mesh.positions[v], normals[v]) -
                             kWorthOfNeighbourM * static_cast<float>(votes[b]);
        if (cost_m >= least_m) continue;
        least_m = cost_m;
        segments[v] = static_cast<Bone>(b);
      }
    }
  }
}

/// Whether each vertex is in a patch that is small beside the largest of its segment. Folded arms
/// cut the trunk into real pieces, so there only the smallest count.
std::vector<bool> find_specks(const SegmentedMesh& parts) {
  const std::vector<Bone>& segments = parts.segments;
  DisjointSets patches(segments.size());
  for (const auto& [a, b, c] : parts.mesh.triangles) {
    if (segments[a] == segments[b]) patches.join(a, b);
    if (segments[b] == segments[c]) patches.join(b, c);
    if (segments[c] == segments[a]) patches.join(c, a);
  }
  std::vector<std::size_t> sizes(segments.size());
  std::array<std::size_t, kBoneCount> largest{};
  for (std::uint32_t v = 0; v < segments.size(); ++v) {
    std::size_t& most = largest[index_of(segments[v])];
    most = std::max(most, ++sizes[patches.find(v)]);
  }
  std::vector<bool> is_speck(segments.size());
  for (std::uint32_t v = 0; v < segments.size(); ++v) {
    const std::size_t times = segments[v] <= Bone::kChest ? 30 : 4;
    is_speck[v] = times * sizes[patches.find(v)] < largest[index_of(segments[v])];
  }
  return is_speck;
}

void absorb_specks(const VertexTriangles& incidence, SegmentedMesh& parts) {
  std::vector<bool> is_speck = find_specks(parts);
  std::vector<std::uint32_t> queue;
  for (std::uint32_t v = 0; v < is_speck.size(); ++v) {
    if (!is_speck[v]) queue.push_back(v);
  }
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const std::uint32_t v = queue[next];
    for (const std::uint32_t t : incidence.around(v)) {
      for (const std::uint32_t other : parts.mesh.triangles[t]) {
        if (!is_speck[other]) continue;
        is_speck[other] = false;
        parts.segments[other] = parts.segments[v];
        queue.push_back(other);
      }
    }
  }
}

/// For each vertex, whether it is of that body.
std::vector<bool> vertices_of_person(const Mesh& stage, std::span<const TrackedBody> bodies,
                                     std::size_t index) {
  constexpr float kNearM = 0.12F;
  std::vector<Flesh> people;
  for (const TrackedBody& body : bodies)
    people.emplace_back(body.physique, bone_frames(body.physique, body.pose));
  DisjointSets pieces(stage.positions.size());
  for (const auto& [a, b, c] : stage.triangles) {
    pieces.join(a, b);
    pieces.join(a, c);
  }
  struct Votes {
    std::size_t all = 0;
    std::size_t own = 0;
    std::size_t others = 0;
  };
  std::vector<Votes> votes(stage.positions.size());
  std::vector<bool> is_own(stage.positions.size());
  for (std::uint32_t v = 0; v < is_own.size(); ++v) {
    const float own_m = people[index].distance_m(stage.positions[v]);
    float others_m = std::numeric_limits<float>::max();
    for (std::size_t p = 0; p < people.size(); ++p) {
      if (p != index) others_m = std::min(others_m, people[p].distance_m(stage.positions[v]));
    }
    is_own[v] = own_m <= others_m;
    Votes& piece = votes[pieces.find(v)];
    ++piece.all;
    if (std::min(own_m, others_m) < kNearM) ++(is_own[v] ? piece.own : piece.others);
  }
  for (std::uint32_t v = 0; v < is_own.size(); ++v) {
    const Votes& piece = votes[pieces.find(v)];
    if (20 * piece.own < piece.all) {
      is_own[v] = false;
    } else if (20 * piece.others < piece.all) {
      is_own[v] = true;
    }
  }
  return is_own;
}

}  // namespace

SegmentedMesh segment_mesh(Mesh mesh, const Physique& physique, const BodyPose& pose) {
  const std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  SegmentedMesh parts{std::move(mesh), {}, Flesh(physique, bone_frames(physique, pose))};
  const std::vector<Eigen::Vector3f>& positions = parts.mesh.positions;
  parts.flesh.fit_girths(positions, normals);
  for (std::size_t v = 0; v < positions.size(); ++v)
    parts.segments.push_back(parts.flesh.best_bone(positions[v], normals[v]));
  VertexTriangles incidence;
  incidence.assign(parts.mesh);
  straighten_borders(normals, incidence, parts);
  for (std::size_t v = 0; v < positions.size(); ++v)
    parts.segments[v] = across_joints(parts.flesh, parts.segments[v], positions[v]);
  absorb_specks(incidence, parts);
  return parts;
}

Mesh mesh_of_person(const Mesh& stage, std::span<const TrackedBody> bodies, std::size_t index) {
  const std::vector<bool> is_own = vertices_of_person(stage, bodies, index);
  Mesh mesh;
  mesh.positions = stage.positions;
  for (const Triangle& t : stage.triangles) {
    if (is_own[t[0]] && is_own[t[1]] && is_own[t[2]]) mesh.triangles.push_back(t);
  }
  if (mesh.triangles.size() == stage.triangles.size()) return mesh;
  remove_unused_vertices(mesh);
  close_holes(mesh, [](std::uint32_t, std::uint32_t) { return true; });
  return mesh;
}

}  // namespace telemesh
