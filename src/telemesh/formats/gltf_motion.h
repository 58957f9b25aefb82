#pragma once

#include <string_view>
#include <vector>

#include "telemesh/animation/motion.h"
#include "telemesh/formats/gltf_reader.h"

namespace telemesh {

/// Each animation of a glTF or GLB, which needs no mesh, on a skeleton of all its nodes. Its frames
/// are as far apart as its keys usually are. A scale that hides a node by being zero is left out.
/// Safe on untrusted bytes.
Result<std::vector<Motion>> decode_gltf_motions(std::string_view bytes, GltfFileLoader load);

}  // namespace telemesh
