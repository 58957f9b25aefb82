#pragma once

#include "telemesh/io/footage.h"

namespace telemesh {

/// Whether it is an .mkv or a .bag, a folder that holds some, or one camera's folder of images.
/// A take is not.
bool is_footage(const std::filesystem::path& path);

/// Calls `open` for each path, and joins what it returns. A recording without a frame is left out,
/// with a warning among the first camera's, unless there is nothing else.
std::vector<Footage> open_each_footage(
    std::span<const std::filesystem::path> paths,
    const std::function<std::vector<Footage>(const std::filesystem::path&)>& open);

/// Opens each camera of a recording, a folder of images, a take, or a folder of recordings or of
/// image folders. A camera is named after its file or folder. `frames_per_second` is for numbered
/// images without timestamps. Throws InputError.
std::vector<Footage> open_footage(const std::filesystem::path& path,
                                  std::optional<double> frames_per_second = std::nullopt);

}  // namespace telemesh
