#pragma once

#include <optional>
#include <vector>

#include "telemesh/animation/motion.h"
#include "telemesh/playback/avatar.h"

namespace telemesh {

/// The avatar player of Ahmad 2014: a motion at any time, as its own skeleton or on a character, in
/// metres on the floor y = 0.
class MotionPlayback {
 public:
  /// Its false frames are left out. It need not be a human's, until it is put on a character.
  explicit MotionPlayback(Motion motion);

  [[nodiscard]] double frame_time_s() const { return motion_.frame_time_s; }
  /// From the first frame to the last.
  [[nodiscard]] double duration_s() const {
    return static_cast<double>(motion_.frame_count - 1) * motion_.frame_time_s;
  }

  /// The two ends of each bone.
  [[nodiscard]] std::vector<Eigen::Vector3f> bone_ends(double time_s) const;

  /// Retargets the motion. After an error it is on no character.
  Status put_on(const Avatar& avatar);

  /// Nothing while it is on no character.
  [[nodiscard]] std::optional<AvatarPose> avatar_pose(double time_s) const;

 private:
  struct OnCharacter {
    Skeleton skeleton;
    Clip clip;
    Eigen::Affine3f world_from_character;
  };

  Motion motion_;
  Result<Humanoid> body_;
  Eigen::Affine3f world_from_motion_ = Eigen::Affine3f::Identity();
  std::optional<OnCharacter> retargeted_;
};

}  // namespace telemesh
