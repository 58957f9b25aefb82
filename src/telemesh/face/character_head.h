#pragma once

#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/face/face_landmarks.h"

namespace telemesh {

/// A rigged character's head, at rest.
struct CharacterHead {
  std::size_t joint = 0;
  /// Turns, moves and scales a face's frame onto the head.
  Eigen::Affine3f world_from_face;
  /// For each vertex, the first at the same place.
  std::vector<std::uint32_t> twins;
  /// For each vertex, the connected piece that it is in, such as an eye or the hair.
  std::vector<std::uint32_t> pieces;
  /// The piece with the nose.
  std::uint32_t skin = 0;

  /// `at_rest`, in the face's frame, with the skin's triangles alone.
  [[nodiscard]] Mesh skin_of(const Mesh& at_rest) const;
};

/// Finds the head, and lays a face with these landmarks on its own. `at_rest` has the model's
/// vertices and triangles. Throws InputError.
CharacterHead find_character_head(const Model& model, const Mesh& at_rest,
                                  const FaceLandmarks& face);

}  // namespace telemesh
