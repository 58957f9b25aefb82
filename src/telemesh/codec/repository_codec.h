#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/core/result.h"
#include "telemesh/deformation/likeness.h"

namespace telemesh {

/// One person of a repository file (docs/formats.md).
struct SavedPerson {
  struct SavedMesh {
    /// For how many frames it was the best.
    std::uint64_t uses = 1;
    /// As encode_stored_mesh() gave them.
    std::string bytes;
  };

  Likeness likeness;
  /// The oldest first.
  std::vector<SavedMesh> meshes;
};

std::string encode_repositories(std::span<const SavedPerson> people);

/// Safe on untrusted bytes. Every mesh has a head that decodes. An error's message reads on from
/// the name of the file.
Result<std::vector<SavedPerson>> decode_repositories(std::string_view bytes);

}  // namespace telemesh
