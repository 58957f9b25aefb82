#pragma once

#include <memory>

#include "telemesh/codec/asset.h"

namespace telemesh {

/// What a sender says of its people's skeletons.
struct SkeletonOptions {
  /// They are tracked, and go beside the meshes.
  bool is_tracked = false;
  /// If set, they go in place of the meshes, and wear this character.
  std::shared_ptr<const Asset> avatar = {};
  /// The same from code_avatar(). With it, the GLB goes only to clients who ask for that.
  std::shared_ptr<const Asset> avatar_model = {};
};

}  // namespace telemesh
