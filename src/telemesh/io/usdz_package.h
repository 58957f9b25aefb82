#pragma once

#include "telemesh/io/output_set.h"

namespace telemesh {

/// Throws InputError once the files are more than a package at `path` can hold.
void check_usdz_size(const OutputSet& files, const std::filesystem::path& path);

/// Writes the files of a set that is not committed into `package`, as USDZ wants them: a ZIP
/// archive without compression, with the main file first and each on a boundary of 64 bytes. The
/// main file is named `layer_name` there. Throws InputError.
void pack_usdz(const OutputSet& files, std::string_view layer_name, OutputFile& package);

}  // namespace telemesh
