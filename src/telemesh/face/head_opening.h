#pragma once

#include "telemesh/face/character_head.h"
#include "telemesh/face/face_chart.h"

namespace telemesh {

/// Adds a copy of a vertex to a model whose seams are split, and gives its number.
std::uint32_t copy_vertex(std::uint32_t vertex, Model& model);

/// `share` of the way from one vertex's weights to another's.
SkinWeights mix_weights(const SkinWeights& from, const SkinWeights& to, float share);

/// The rim of the hole that open_head() leaves.
struct HeadOpening {
  ChartRing rim;
  /// For each vertex of the rim.
  std::vector<Eigen::Vector2f> places;
  /// Of the skin there.
  std::uint16_t material = 0;
};

/// Cuts the skin exactly along the outline, and removes the old face with its eyes, teeth and
/// lashes. Hair and glasses stay. The model's seams must be split, and it must have
/// `triangle_materials`. `skin_radii` are the skin's on the chart. Throws InputError.
HeadOpening open_head(const CharacterHead& head, const Mesh& at_rest,
                      const Image<float>& skin_radii, const FaceOutline& outline, Model& model);

}  // namespace telemesh
