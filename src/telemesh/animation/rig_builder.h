#pragma once

#include <Eigen/Geometry>
#include <map>
#include <span>
#include <vector>

#include "telemesh/animation/model.h"

namespace telemesh {

/// A joint, and the inverse bind matrix that one skin gives it.
struct JointBinding {
  std::size_t joint = 0;
  Eigen::Affine3f joint_from_mesh = Eigen::Affine3f::Identity();
};

/// A matrix without shear as translation, rotation and scale.
Transform transform_from_matrix(const Eigen::Affine3f& matrix);

/// Makes one rig of a scene's nodes and its several skins.
class RigBuilder {
 public:
  /// Parents come first.
  explicit RigBuilder(std::vector<Joint> joints);

  /// Makes `weights`, which count in `skin`, count in the rig. A rig has one matrix for each joint:
  /// where skins disagree, as quantised ones do, the joint gets a child in the same place for each
  /// further matrix.
  Status bind(std::span<const JointBinding> skin, std::vector<SkinWeights>& weights);

  /// As bind(), for a part that is first moved to where its topmost joint has it at rest. So its
  /// positions are in the scene's units and axes, whatever those of the skin were.
  Status bind_in_world(std::vector<JointBinding> skin, Model& part);

  Result<ModelRig> finish(std::vector<Clip> clips) &&;

 private:
  std::size_t holder_of(const JointBinding& binding);

  std::vector<Joint> joints_;
  std::vector<Eigen::Affine3f> joint_from_mesh_;
  /// For each of the scene's joints, those that hold its inverse bind matrices.
  std::map<std::size_t, std::vector<std::size_t>> holders_;
};

}  // namespace telemesh
