#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "telemesh/capture/footage_source.h"

namespace telemesh {

/// A WAV file on the take's clock.
struct PlacedSound {
  std::filesystem::path wav;
  /// From microseconds into the file.
  ClockMap take_from_file;
};

/// The sound of one of the source's cameras, if it has any.
std::optional<PlacedSound> camera_sound(const FootageSource& source, std::size_t camera);

/// Places a separate recorder's WAV: by its first clap, if `clap_frame` says in which frame of the
/// source the hands meet, or else against the cameras' sound. Throws InputError.
PlacedSound place_sound(const std::filesystem::path& wav, const FootageSource& source,
                        std::optional<double> clap_frame);

/// The WAV file of a stretch of the take, at the take's rate, and silent where nothing was
/// recorded. Throws InputError.
std::string cut_sound(const PlacedSound& sound, std::int64_t begin_us, std::int64_t end_us);

}  // namespace telemesh
