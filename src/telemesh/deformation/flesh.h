#pragma once

#include <array>
#include <span>

#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// A rough body around a skeleton: a tapered pill for each bone, and a wide one in the trunk.
class Flesh {
 public:
  struct Pill {
    Eigen::Vector3f from;
    /// Of unit length.
    Eigen::Vector3f along;
    float length_m = 0;
    /// The core reaches `half_width_m` to either side along this unit vector.
    Eigen::Vector3f across;
    float half_width_m = 0;
    float from_radius_m = 0;
    float to_radius_m = 0;
    /// The radii, as a share of an ordinary person's.
    float girth = 1;

    [[nodiscard]] float radius_m() const { return (from_radius_m + to_radius_m) / 2; }
  };

  /// With the girths of an ordinary person of that height.
  Flesh(const Physique& physique, const BoneFrames& frames);

  /// Takes the girths from a surface.
  void fit_girths(std::span<const Eigen::Vector3f> positions,
                  std::span<const Eigen::Vector3f> normals);

  /// How badly a point of the surface suits a bone, in metres: how far it is outside the pill, and
  /// more if it does not face away from it. That tells the trunk from an arm that lies against it.
  [[nodiscard]] float misfit_m(Bone bone, const Eigen::Vector3f& position,
                               const Eigen::Vector3f& normal) const;
  [[nodiscard]] Bone best_bone(const Eigen::Vector3f& position,
                               const Eigen::Vector3f& normal) const;

  /// From the nearest pill. It is negative inside.
  [[nodiscard]] float distance_m(const Eigen::Vector3f& position) const;

  /// From the nearest place in the core of a bone's pill to a point, and the pill's radius there.
  [[nodiscard]] std::pair<Eigen::Vector3f, float> offset_of(Bone bone,
                                                            const Eigen::Vector3f& position) const;

  [[nodiscard]] const Pill& pill(Bone bone) const { return pills_[index_of(bone)]; }
  /// Where the bone begins.
  [[nodiscard]] Eigen::Vector3f joint(Bone bone) const {
    return frames_[index_of(bone)].translation();
  }
  /// The height, as a share of 1.75 m.
  [[nodiscard]] float scale() const { return scale_; }

 private:
  BoneFrames frames_;
  float scale_;
  std::array<Pill, kBoneCount> pills_;
};

}  // namespace telemesh
