#pragma once

#include "telemesh/animation/body_rig.h"
#include "telemesh/animation/character.h"

namespace telemesh {

/// A pose of a character, and where that stands.
struct AvatarPose {
  Pose pose;
  Eigen::Affine3f world_from_character = Eigen::Affine3f::Identity();
};

/// A humanoid character that tracked people wear.
class Avatar {
 public:
  /// The error for a character that is no humanoid names the bones that were not found.
  static Result<Avatar> create(Character character);

  /// Without its stray weights.
  [[nodiscard]] const Character& character() const { return character_; }
  [[nodiscard]] const Humanoid& body() const { return body_; }

  /// Where the person is, and with legs of the person's length.
  [[nodiscard]] Result<AvatarPose> follow(const TrackedBody& person,
                                          const Eigen::Isometry3f& floor_from_world) const;

  /// In metres, even if its exporter did not know that glTF is.
  [[nodiscard]] AvatarPose at_rest() const;

  /// The two ends of each bone of the trunk and the limbs.
  [[nodiscard]] std::vector<Eigen::Vector3f> bone_ends(const AvatarPose& pose) const;

  /// The surface in a pose.
  [[nodiscard]] Mesh mesh(const AvatarPose& pose) const;

  /// Keeps only enough vertices to find the floor, for those who draw the surface themselves.
  void thin_out();

 private:
  Avatar(Character character, const Humanoid& body)
      : character_(std::move(character)), body_(body) {}

  Character character_;
  Humanoid body_;
};

}  // namespace telemesh
