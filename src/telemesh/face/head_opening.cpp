#include "telemesh/face/head_opening.h"

#include <map>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// What is further from the middle of the head is the body, however it lies on the chart.
constexpr float kHeadReachM = 0.16F;

using VertexPair = std::pair<std::uint32_t, std::uint32_t>;

/// Which pieces belong to the old face: those that are small, and mostly within the outline.
std::map<std::uint32_t, bool> old_face_pieces(const CharacterHead& head,
                                              std::span<const Eigen::Vector3f> points,
                                              std::span<const float> beyond) {
  // Both brows or both eyes in one piece are within this, and glasses with their arms are not.
  constexpr float kLargestM = 0.14F;
  std::map<std::uint32_t, std::pair<Eigen::AlignedBox3f, int>> tallies;
  for (std::size_t v = 0; v < points.size(); ++v) {
    auto& [box, lead] = tallies[head.pieces[v]];
    box.extend(points[v]);
    lead += beyond[v] < 0 ? 1 : -1;
  }
  std::map<std::uint32_t, bool> is_old;
  for (const auto& [piece, tally] : tallies)
    is_old[piece] =
        piece != head.skin && tally.second > 0 && tally.first.diagonal().norm() < kLargestM;
  return is_old;
}

std::uint32_t add_vertex_between(std::uint32_t a, std::uint32_t b, float share, Model& model) {
  const std::uint32_t v = copy_vertex(a, model);
  const auto mix = [&](auto& values) {
    if (!values.empty()) values[v] += share * (values[b] - values[a]);
  };
  mix(model.positions);
  mix(model.normals.values);
  mix(model.uvs.values);
  mix(model.colors.values);
  model.weights[v] = mix_weights(model.weights[a], model.weights[b], share);
  return v;
}

/// Where the outline crosses one edge of the skin.
struct RimCrossing {
  std::uint32_t vertex = 0;
  Eigen::Vector3f point;
  std::uint16_t material = 0;
  /// The edge of the next, counter-clockwise.
  std::optional<VertexPair> next = {};
};

/// The outermost closed line of crossings that goes once around the face.
std::vector<RimCrossing> outer_rim(std::map<VertexPair, RimCrossing> crossings) {
  std::vector<RimCrossing> best;
  float largest_m = 0;
  while (!crossings.empty()) {
    const VertexPair start = crossings.begin()->first;
    std::vector<RimCrossing> line;
    for (auto at = crossings.begin(); at != crossings.end();) {
      line.push_back(crossings.extract(at).mapped());
      at = line.back().next ? crossings.find(*line.back().next) : crossings.end();
    }
    float turns = 0;
    float radius_m = 0;
    for (std::size_t n = 0; n < line.size(); ++n) {
      turns += std::remainder(
          turn_of(line[(n + 1) % line.size()].point.head<2>()) - turn_of(line[n].point.head<2>()),
          1.0F);
      radius_m += line[n].point.norm() / static_cast<float>(line.size());
    }
    if (line.back().next != start || turns < 0.5F || radius_m < largest_m) continue;
    largest_m = radius_m;
    best = std::move(line);
  }
  return best;
}

HeadOpening opening_along(std::vector<RimCrossing> rim) {
  const auto turn = [](const RimCrossing& crossing) { return turn_of(crossing.point.head<2>()); };
  std::ranges::rotate(rim, std::ranges::min_element(rim, {}, turn));
  HeadOpening opening;
  opening.material = rim[0].material;
  float unwound = turn(rim[0]);
  for (const RimCrossing& crossing : rim) {
    unwound += std::remainder(turn(crossing) - unwound, 1.0F);
    opening.rim.vertices.push_back(crossing.vertex);
    opening.rim.turns.push_back(
        std::clamp(unwound, opening.places.empty() ? 0 : opening.rim.turns.back(), 1.0F));
    opening.places.push_back(chart_place(crossing.point));
  }
  return opening;
}

}  // namespace

std::uint32_t copy_vertex(std::uint32_t vertex, Model& model) {
  const auto copy = [&](auto& values) {
    if (!values.empty()) values.push_back(values[vertex]);
  };
  copy(model.positions);
  copy(model.normals.values);
  copy(model.uvs.values);
  copy(model.colors.values);
  copy(model.weights);
  return static_cast<std::uint32_t>(model.positions.size() - 1);
}

SkinWeights mix_weights(const SkinWeights& from, const SkinWeights& to, float share) {
  std::vector<float> of_joint(std::max(std::ranges::max(from.joints), std::ranges::max(to.joints)) +
                              1U);
  for (std::size_t slot = 0; slot < from.joints.size(); ++slot) {
    of_joint[from.joints[slot]] += (1 - share) * from.weights[slot];
    of_joint[to.joints[slot]] += share * to.weights[slot];
  }
  return strongest_weights(of_joint);
}

HeadOpening open_head(const CharacterHead& head, const Mesh& at_rest,
                      const Image<float>& skin_radii, const FaceOutline& outline, Model& model) {
  const Eigen::Affine3f face_from_world = head.world_from_face.inverse();
  std::vector<Eigen::Vector3f> points;
  // Below 0 within the outline.
  std::vector<float> beyond;
  for (const Eigen::Vector3f& position : at_rest.positions) {
    const Eigen::Vector3f& point = points.emplace_back(face_from_world * position);
    beyond.push_back(point.norm() < kHeadReachM ? outline.share_at(chart_place(point)) - 1 : 1);
  }
  const std::map<std::uint32_t, bool> is_old = old_face_pieces(head, points, beyond);
  const auto is_inside = [&](std::uint32_t v) { return beyond[v] < 0; };
  const auto is_under_skin = [&](std::uint32_t v) {
    return is_inside(v) &&
           points[v].norm() < sample_chart(skin_radii, chart_place(points[v])) - 0.002F;
  };

  std::map<VertexPair, RimCrossing> crossings;
  std::vector<Triangle> triangles;
  std::vector<std::uint16_t> materials;
  for (std::size_t t = 0; t < model.triangles.size(); ++t) {
    const Triangle triangle = model.triangles[t];
    const std::uint16_t material = model.triangle_materials[t];
    const std::uint32_t piece = head.pieces[triangle[0]];
    if (piece != head.skin && (is_old.at(piece) || std::ranges::all_of(triangle, is_under_skin)))
      continue;
    std::vector<std::uint32_t> kept;
    // The edges on which the triangle's sides enter the outline, and leave it.
    std::array<std::optional<VertexPair>, 2> crossed;
    for (std::size_t c = 0; c < 3; ++c) {
      const std::uint32_t a = triangle[c];
      const std::uint32_t b = triangle[(c + 1) % 3];
      if (piece != head.skin || !is_inside(a)) kept.push_back(a);
      if (piece != head.skin || is_inside(a) == is_inside(b)) continue;
      const auto [in, out] = is_inside(a) ? VertexPair(a, b) : VertexPair(b, a);
      const float share = std::clamp(beyond[in] / (beyond[in] - beyond[out]), 0.02F, 0.98F);
      kept.push_back(add_vertex_between(in, out, share, model));
      const VertexPair edge(head.twins[in], head.twins[out]);
      crossings.try_emplace(
          edge,
          RimCrossing{kept.back(), points[in] + share * (points[out] - points[in]), material});
      crossed[is_inside(a) ? 1 : 0] = edge;
    }
    if (crossed[0] && crossed[1] && crossed[0] != crossed[1])
      crossings.at(*crossed[1]).next = crossed[0];
    for (std::size_t c = 2; c < kept.size(); ++c) {
      triangles.push_back({kept[0], kept[c - 1], kept[c]});
      materials.push_back(material);
    }
  }
  std::vector<RimCrossing> rim = outer_rim(std::move(crossings));
  if (rim.size() < 12) {
    throw InputError(
        "its head has no unbroken skin around a face, or too few triangles for one.\nUse a "
        "character with a modelled face, and without a helmet.");
  }
  model.triangles = std::move(triangles);
  model.triangle_materials = std::move(materials);
  return opening_along(std::move(rim));
}

}  // namespace telemesh
