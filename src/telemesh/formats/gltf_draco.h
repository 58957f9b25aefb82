#pragma once

#include "telemesh/formats/gltf_document.h"

namespace telemesh {

/// The name under which a primitive's KHR_draco_mesh_compression gets past tinygltf, which would
/// look for the buffers itself.
inline constexpr const char* kGltfPendingDraco = "draco";

/// Decodes every such primitive into new buffer views and accessors, and points it at them.
std::optional<Error> decompress_gltf_draco(GltfDocument& document);

}  // namespace telemesh
