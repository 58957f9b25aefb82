#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/io/rig_file.h"

namespace telemesh {

/// Another program's calibration, or a rig.json, in our conventions.
struct Calibration {
  /// What the file says of each camera's lenses.
  enum class Lenses : std::uint8_t {
    /// The depth lens, and the colour lens if there is one.
    kBoth,
    /// One lens, which is in Camera::depth with its pose. If either of a camera's images has its
    /// size, it is that one's; if both have, the depth image's.
    kOneLikelyDepth,
    /// The same, but if both have, the colour image's.
    kOneLikelyColor,
    /// None. Those in the rig are typical of the model, and only the colour lens's pose is known.
    kNone,
    /// An Azure Kinect's, which depend on its modes. Those in the rig are for the usual ones.
    kAzure,
  };

  std::filesystem::path path;
  /// For people, such as "COLMAP".
  std::string format;
  Lenses lenses = Lenses::kBoth;
  Rig rig = {};
};

/// By its name, or for a folder by the names in it.
bool is_calibration(const std::filesystem::path& path);

/// Reads any format that docs/formats.md lists. Throws InputError.
Calibration read_calibration(const std::filesystem::path& path, std::vector<std::string>& warnings);

/// Gives `cameras`, whose lenses must have the sizes of their images, what the calibration knows.
/// They are matched by name, or else by order; one camera without a pose serves for all. Throws
/// InputError if they cannot be matched, or if it is for another resolution.
void apply_calibration(const Calibration& calibration, std::vector<Camera>& cameras,
                       std::vector<std::string>& warnings);

}  // namespace telemesh
