#pragma once

#include <filesystem>

namespace telemesh {

/// Throws InputError if a PLY file holds less than its header declares. Assimp hangs on some such
/// files, and makes up the rest of others.
void check_ply_is_whole(const std::filesystem::path& path);

}  // namespace telemesh
