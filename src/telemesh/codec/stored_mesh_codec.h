#pragma once

#include <string>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/deformation/stored_mesh.h"

namespace telemesh {

/// A decoder takes no more vertices, and no more triangles.
inline constexpr std::size_t kMostStoredMeshElements = 1 << 17;

/// The bytes of the Asset that a stored mesh travels as (docs/bitstreams.md).
Result<std::string> encode_stored_mesh(const StoredMesh& mesh);

/// Whether an asset, or its first piece, begins as one does.
bool is_stored_mesh(std::string_view bytes);

/// Safe on untrusted bytes. The image is not looked into.
Result<StoredMesh> decode_stored_mesh(std::string_view bytes);

/// The same without the model, which is all that a choice needs, and far quicker.
Result<StoredMesh> decode_stored_mesh_head(std::string_view bytes);

/// The same mesh as another person's. `bytes` must have a head that decodes.
std::string renumber_stored_mesh(std::string bytes, int person);

}  // namespace telemesh
