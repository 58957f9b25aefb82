#pragma once

#include <span>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/animation/character.h"

namespace telemesh {

/// Points of a surface with their unit normals.
struct SurfacePoints {
  std::vector<Eigen::Vector3f> positions;
  std::vector<Eigen::Vector3f> normals;
};

/// A surface that the tracked body moves.
struct BoundSurface {
  SurfacePoints points;
  /// One for each point. They count in Bones.
  std::vector<SkinWeights> weights;
  /// Of the skeleton that it was captured with.
  BoneFrames frames;
};

/// Skinning with dual quaternions (Kavan et al. 2007), which like the spherical blend of Raghuraman
/// and Prabhakaran 2015 keeps a bent or twisted joint from shrinking. `posed` keeps its memory.
void pose_surface(const BoundSurface& surface, const BoneFrames& target, SurfacePoints& posed);

}  // namespace telemesh
