#pragma once

#include <filesystem>
#include <string_view>

#include "telemesh/io/input_file.h"

namespace telemesh {

/// The viewer: one HTML file that needs no other.
std::string_view viewer_page();

/// The page from which a shoot is run: one HTML file too.
std::string_view operator_page();

/// Writes the viewer with a .tmv inside it, which plays from disk. Throws InputError.
void write_clip_page(const InputFile& clip, std::string_view title,
                     const std::filesystem::path& path);

}  // namespace telemesh
