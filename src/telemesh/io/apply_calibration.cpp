#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/azure_calibration.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

std::string names_of(std::span<const Camera> cameras) {
  constexpr std::size_t kMostShown = 12;
  std::vector<std::string> names;
  for (const Camera& camera : cameras.first(std::min(cameras.size(), kMostShown)))
    names.push_back(camera.name);
  return fmt::format("{}{}", fmt::join(names, ", "),
                     cameras.size() > kMostShown ? " and more" : "");
}

/// For each camera, the calibration's.
std::vector<const Camera*> match_cameras(const Calibration& calibration,
                                         std::span<const Camera> cameras,
                                         std::vector<std::string>& warnings) {
  const std::vector<Camera>& known = calibration.rig.cameras;
  std::vector<const Camera*> matches;
  for (const Camera& camera : cameras) {
    const auto named = std::ranges::find(known, to_lower(camera.name),
                                         [](const Camera& other) { return to_lower(other.name); });
    if (named != known.end()) matches.push_back(&*named);
  }
  if (matches.size() == cameras.size()) return matches;

  const bool is_shared = known.size() == 1 && !known[0].world_from_depth;
  if (!is_shared && (known.size() != cameras.size() || !matches.empty())) {
    throw InputError(
        "{} has the cameras {}, and the take has {}.\nGive them the same names, or else as many "
        "cameras in the same order.",
        calibration.path.string(), names_of(known), names_of(cameras));
  }
  matches.clear();
  for (std::size_t k = 0; k < cameras.size(); ++k) matches.push_back(&known[is_shared ? 0 : k]);
  if (cameras.size() > 1) {
    warnings.push_back(
        is_shared
            ? fmt::format("{} is of one camera, and is used for all.", calibration.path.string())
            : fmt::format("no names match, so {} are taken to be {}, in that order.",
                          names_of(cameras), names_of(known)));
  }
  return matches;
}

[[noreturn]] void refuse_resolution(const Calibration& calibration, const Lens& given,
                                    const Camera& camera) {
  throw InputError(
      "{} is for another resolution: {}x{}, where {} has depth of {}x{}{}.\nGive the calibration "
      "of the mode that was recorded.",
      calibration.path.string(), given.width, given.height, camera.name, camera.depth.width,
      camera.depth.height,
      camera.color ? fmt::format(" and colour of {}x{}", camera.color->width, camera.color->height)
                   : "");
}

void take_both_lenses(const Calibration& calibration, const Camera& known, Camera& camera) {
  if (!has_same_size(known.depth, camera.depth))
    refuse_resolution(calibration, known.depth, camera);
  if (camera.color && !has_same_size(known.color_lens(), *camera.color))
    refuse_resolution(calibration, known.color_lens(), camera);
  camera.depth = known.depth;
  camera.color_from_depth = known.color_from_depth;
  // Colour images of the depth image's size have a lens of their own only if that is of their size.
  const bool was_registered =
      !camera.color && known.color && !has_same_size(*known.color, known.depth);
  camera.color = was_registered ? std::nullopt : known.color;
  if (was_registered) camera.color_from_depth.setIdentity();
  if (known.world_from_depth) camera.world_from_depth = known.world_from_depth;
}

Camera azure_camera_for(const Calibration& calibration, const Camera& camera) {
  const std::string_view depth = azure_depth_mode_of(camera.depth.width, camera.depth.height);
  const std::string_view color =
      camera.color ? azure_color_mode_of(camera.color->width, camera.color->height) : "";
  if (depth.empty() || (camera.color && color.empty()))
    refuse_resolution(calibration, calibration.rig.cameras[0].depth, camera);
  return parse_azure_calibration(read_text_file(calibration.path), depth, color,
                                 calibration.path.string());
}

void take_one_lens(const Calibration& calibration, const Camera& known, Camera& camera) {
  const bool fits_depth = has_same_size(known.depth, camera.depth);
  const bool is_color = camera.color && has_same_size(known.depth, *camera.color) &&
                        (!fits_depth || calibration.lenses == Calibration::Lenses::kOneLikelyColor);
  if (!is_color && !fits_depth) refuse_resolution(calibration, known.depth, camera);
  if (is_color) {
    camera.color = known.depth;
  } else {
    camera.depth = known.depth;
  }
  if (known.world_from_depth) {
    camera.world_from_depth = *known.world_from_depth *
                              (is_color ? camera.color_from_depth : Eigen::Isometry3d::Identity());
  }
}

}  // namespace

void apply_calibration(const Calibration& calibration, std::vector<Camera>& cameras,
                       std::vector<std::string>& warnings) {
  const std::vector<const Camera*> matches = match_cameras(calibration, cameras, warnings);
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const Camera& known = *matches[k];
    Camera& camera = cameras[k];
    // Most formats do not state a unit, and then it is the default.
    if (known.depth_unit_m != Camera().depth_unit_m) camera.depth_unit_m = known.depth_unit_m;
    switch (calibration.lenses) {
      case Calibration::Lenses::kBoth:
        take_both_lenses(calibration, known, camera);
        break;
      case Calibration::Lenses::kAzure:
        take_both_lenses(calibration, azure_camera_for(calibration, camera), camera);
        break;
      case Calibration::Lenses::kNone:
        camera.world_from_depth = known.depth_from_world().inverse() *
                                  known.color_from_depth.inverse() * camera.color_from_depth;
        break;
      default:
        take_one_lens(calibration, known, camera);
    }
  }
}

}  // namespace telemesh
