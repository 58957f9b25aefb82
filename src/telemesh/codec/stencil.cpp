#include "telemesh/codec/stencil.h"

#include <cmath>

namespace telemesh {

StencilMaker::StencilMaker(const ValueSetting& setting, const ValueTable& table)
    : setting_(setting),
      mesh_(setting.mesh),
      table_(table),
      radius_(octahedron_radius(table.bits)) {
  if (setting.kind == ValueKind::kNormal) {
    find_surface_normals();
    return;
  }
  valences_.resize(mesh_.first_corners.size());
  std::uint8_t* const valences = valences_.data();
  for (const Triangle& triangle : mesh_.triangles) {
    for (const std::uint32_t value : triangle) ++valences[value];
  }
  for (std::uint8_t& valence : valences_) valence = std::clamp<std::uint8_t>(valence, 5, 7) - 5;
}

Eigen::Array4f StencilMaker::position_at(std::uint32_t corner) const {
  return setting_.positions->rows[setting_.surface->vertex(corner)].cast<float>();
}

void StencilMaker::find_surface_normals() {
  normals_.resize(mesh_.first_corners.size());
  for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
    const Eigen::Array4f a = position_at(corner_of(t, 0));
    const Eigen::Array4f b = position_at(corner_of(t, 1));
    const Eigen::Array4f c = position_at(corner_of(t, 2));
    const Eigen::Array4f normal = cross_of(b - a, c - a);
    const float sine = std::sqrt(dot_of(normal, normal));
    if (sine == 0) continue;
    const Eigen::Array4f cosines(dot_of(b - a, c - a), dot_of(c - b, a - b), dot_of(a - c, b - c),
                                 0);
    // Nearly the angle, and unlike an arc tangent the same everywhere.
    const Eigen::Array4f angles = (1 - cosines / (cosines.abs() + sine)) / sine;
    for (int k = 0; k < 3; ++k) {
      SurfaceNormals& sums = normals_[mesh_.triangles[t][k]];
      sums.by_area += normal;
      sums.by_angle += angles[k] * normal;
    }
  }
  for (SurfaceNormals& sums : normals_) {
    for (Eigen::Array4f* normal : {&sums.by_area, &sums.by_angle}) {
      const float size = dot_of(normal->abs(), Eigen::Array4f::Ones());
      *normal *= size > 1e-12F ? static_cast<float>(radius_) / size : 0;
    }
  }
}

std::size_t StencilMaker::valence_kind(std::uint32_t index, const NearValues& near) const {
  return std::size_t{9} * valences_[near.first] + std::size_t{3} * valences_[near.second] +
         valences_[index];
}

std::array<Eigen::Array4f, 3> StencilMaker::unfold(std::uint32_t corner, bool is_faced) const {
  const Eigen::Array4f zero = Eigen::Array4f::Zero();
  const Eigen::Array4f start = position_at(next_corner(corner));
  const Eigen::Array4f edge = position_at(previous_corner(corner)) - start;
  const float length_squared = dot_of(edge, edge);
  if (length_squared == 0) return {zero, zero, zero};
  // In lengths of the edge: how far along it a corner is, and how far from it.
  const auto place = [&](std::uint32_t other) {
    const Eigen::Array4f offset = position_at(other) - start;
    const Eigen::Array4f normal = cross_of(edge, offset);
    return std::pair(dot_of(edge, offset) / length_squared,
                     std::sqrt(dot_of(normal, normal)) / length_squared);
  };
  const Eigen::Array4f origin = point(mesh_.vertex(next_corner(corner)));
  const Eigen::Array4f mapped = point(mesh_.vertex(previous_corner(corner))) - origin;
  const auto [along, out] = place(corner);
  const Eigen::Array4f square(out * mapped.y(), -out * mapped.x(), 0, 0);
  if (!is_faced) return {along * mapped, square, square};
  const std::uint32_t facing = mesh_.opposite(corner);
  const auto [facing_along, facing_out] = place(facing);
  const Eigen::Array4f away = facing_along * mapped - (point(mesh_.vertex(facing)) - origin);
  const Eigen::Array4f turned = dot_of(square, away) < 0 ? Eigen::Array4f(-square) : square;
  return {along * mapped, turned,
          8 * facing_out > out ? Eigen::Array4f(out / facing_out * away) : turned};
}

void StencilMaker::make_for_normal(std::uint32_t index, const NearValues& near,
                                   Stencil& stencil) const {
  const Eigen::Array4f own = normals_[index].by_area;
  const Eigen::Array4f first = index == 0 ? own : point(near.first);
  const Eigen::Array4f second = index == 0 ? own : point(near.second);
  const Eigen::Array4f across = index == 0 ? own : point(near.across);
  stencil.origin = own;
  stencil.offsets = {normals_[index].by_angle - own,
                     own,
                     first - own,
                     second - own,
                     across - own,
                     normals_[near.first].by_area - own,
                     normals_[near.second].by_area - own,
                     normals_[near.across].by_area - own};
  stencil.kind = near.known;
}

void StencilMaker::make_blind(std::uint32_t index, const NearValues& near, Stencil& stencil) const {
  stencil.offsets.fill(Eigen::Array4f::Zero());
  stencil.kind = near.known;
  stencil.origin = index == 0 ? Eigen::Array4f::Zero() : point(near.first);
  if (near.known == 2) {
    stencil.offsets[0] = point(near.second) - stencil.origin;
    if (setting_.kind != ValueKind::kUv) return;
    const std::array<Eigen::Array4f, 3> ways = unfold(near.corner, false);
    stencil.offsets[1] = ways[0];
    stencil.offsets[2] = ways[1];
  } else if (near.known == 0) {
    for (std::uint32_t back = 2; back <= std::min(index, 4U); ++back) {
      stencil.offsets[back] = point(index - back) - stencil.origin;
    }
  }
}

void StencilMaker::make(std::uint32_t index, const NearValues& near, Stencil& stencil) const {
  if (setting_.kind == ValueKind::kNormal && near.corner != kNoIndex)
    return make_for_normal(index, near, stencil);
  if (near.known < 3) return make_blind(index, near, stencil);

  const auto row = [&](std::uint32_t value) -> Eigen::Array4f {
    return table_.rows[value].cast<float>();
  };
  const Eigen::Array4f origin = row(near.first);
  const auto offset_at = [&](std::uint32_t corner) -> Eigen::Array4f {
    return row(mesh_.vertex(corner)) - origin;
  };
  const auto is_known = [&](std::uint32_t corner) {
    return corner != kNoIndex && mesh_.vertex(corner) < index;
  };
  const bool is_uv = setting_.kind == ValueKind::kUv;
  const Eigen::Array4f second = row(near.second) - origin;
  const Eigen::Array4f across = row(near.across) - origin;
  const std::uint32_t facing = mesh_.opposite(near.corner);
  std::array<Eigen::Array4f, kStencilPoints>& offsets = stencil.offsets;
  std::size_t sides = 0;
  // `outward` turns to the corner that faces the edge at `own`, this side's end of the shared edge.
  const auto gather_side = [&](std::size_t side, auto outward, auto inward,
                               const Eigen::Array4f& own, const Eigen::Array4f& other) {
    // A wing that is not known is put where a regular grid would have it.
    const std::uint32_t wing = mesh_.opposite(inward(facing));
    offsets[2 + side] = is_known(wing) ? offset_at(wing) : Eigen::Array4f(own + across - other);
    Eigen::Array4f* const pair = &offsets[4 + 2 * side];
    const std::uint32_t beside = mesh_.opposite(outward(near.corner));
    if (is_known(beside) && is_known(mesh_.opposite(outward(beside)))) {
      sides += side + 1;
      pair[0] = offset_at(beside);
      if (is_uv) {
        const std::array<Eigen::Array4f, 3> ways = unfold(outward(beside), true);
        pair[1] = offset_at(next_corner(outward(beside))) + (ways[0] + ways[2]);
      } else {
        pair[1] = offset_at(mesh_.opposite(outward(beside)));
      }
      return;
    }
    pair[0] = pair[1] = Eigen::Array4f::Zero();
  };
  const auto next = [](std::uint32_t corner) { return next_corner(corner); };
  const auto previous = [](std::uint32_t corner) { return previous_corner(corner); };
  gather_side(0, previous, next, Eigen::Array4f::Zero(), second);
  gather_side(1, next, previous, second, Eigen::Array4f::Zero());
  offsets[0] = second;
  offsets[1] = across;
  if (is_uv) {
    const std::array<Eigen::Array4f, 3> ways = unfold(near.corner, true);
    offsets[2] = ways[0] + ways[2];
    offsets[3] = ways[0] + ways[1];
  }
  stencil.origin = origin;
  stencil.kind = kBlindFamilies + sides * kKindsInFamily + valence_kind(index, near);
}

}  // namespace telemesh
