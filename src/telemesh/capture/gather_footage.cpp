#include "telemesh/capture/gather_footage.h"

#include <numbers>
#include <set>

#include "telemesh/capture/camera_choice.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/files.h"
#include "telemesh/io/open_footage.h"

namespace telemesh {
namespace {

std::vector<Footage> open_sources(std::span<const std::filesystem::path> sources,
                                  const FootageOptions& options) {
  std::vector<Footage> all = open_each_footage(sources, [&](const std::filesystem::path& source) {
    return open_footage(source, options.frames_per_second);
  });
  std::set<std::filesystem::path> paths;
  std::set<std::string> names;
  for (const Footage& footage : all) {
    if (!paths.insert(std::filesystem::weakly_canonical(footage.path)).second) {
      throw InputError("{} is given twice.\nName each camera's recording once.",
                       footage.path.string());
    }
    names.insert(to_lower(footage.camera.name));
  }
  if (all.empty()) throw InputError("There are no recordings to read.");
  // Recorders on several machines often write the same name.
  if (names.size() < all.size() || names.contains("rig.json") || names.contains("truth")) {
    for (std::size_t k = 0; k < all.size(); ++k) all[k].camera.name = fmt::format("cam{}", k);
  }
  return all;
}

std::vector<Camera> cameras_of(std::span<const Footage> all) {
  std::vector<Camera> cameras(all.size());
  std::ranges::transform(all, cameras.begin(), &Footage::camera);
  return cameras;
}

void calibrate_footage(const std::filesystem::path& path, std::span<Footage> all,
                       Progress& progress) {
  std::vector<Camera> cameras = cameras_of(all);
  std::vector<std::string> warnings;
  apply_calibration(read_calibration(path, warnings), cameras, warnings);
  for (const std::string& warning : warnings) progress.warn(warning);
  for (std::size_t k = 0; k < all.size(); ++k) all[k].camera = cameras[k];
}

void complete_lenses(const FootageOptions& options, Footage& footage, Progress& progress) {
  Camera& camera = footage.camera;
  camera.depth_unit_m = options.depth_unit_m.value_or(camera.depth_unit_m);
  if (camera.depth.fx == 0 && options.intrinsics) {
    const auto [fx, fy, cx, cy] = *options.intrinsics;
    camera.depth = {camera.depth.width, camera.depth.height, fx, fy, cx, cy};
  }
  if (!has_usable_focal_length(camera.depth)) {
    throw InputError(
        "{} has no usable lens for its {}x{} depth images.\nImport it with --calibration, or with "
        "--intrinsics FX,FY,CX,CY in pixels.",
        footage.path.string(), camera.depth.width, camera.depth.height);
  }
  if (camera.color && camera.color->fx == 0) {
    progress.warn(fmt::format(
        "{} has no lens for its {}x{} colour images, so they are left out. Give --calibration.",
        footage.path.string(), camera.color->width, camera.color->height));
    camera.color.reset();
    footage.color_times_us.clear();
  }
}

void place_cameras(const FootageOptions& options, std::span<Footage> all, Progress& progress) {
  if (all.size() == 1 && !all[0].camera.world_from_depth) {
    Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
    pose.linear().diagonal() << 1, -1, -1;
    all[0].camera.world_from_depth = pose.rotate(
        Eigen::AngleAxisd(options.roll_deg * std::numbers::pi / 180, Eigen::Vector3d::UnitZ()));
  }
  // Takes of one camera each all have it at the origin.
  const bool is_one_place = all.size() > 1 && std::ranges::all_of(all, [&](const Footage& footage) {
                              const auto& pose = footage.camera.world_from_depth;
                              return pose && pose->translation().isZero(1e-6);
                            });
  if (!is_one_place) return;
  progress.warn("all cameras stand at the origin, so their poses are left out.");
  for (Footage& footage : all) footage.camera.world_from_depth.reset();
}

}  // namespace

std::vector<Footage> gather_footage(std::span<const std::filesystem::path> sources,
                                    const FootageOptions& options, Progress& progress) {
  std::vector<Footage> all = open_sources(sources, options);
  std::filesystem::path calibration = options.calibration;
  if (calibration.empty() && sources.size() == 1 && is_footage(sources[0])) {
    calibration = find_entry(sources[0], "rig.json").value_or("");
  }
  if (!calibration.empty()) calibrate_footage(calibration, all, progress);
  const std::vector<std::size_t> chosen = find_cameras(
      cameras_of(all), options.cameras, sources.size() == 1 ? sources[0].string() : "The take");
  all = items_at(std::move(all), chosen);
  for (Footage& footage : all) {
    for (const std::string& warning : footage.warnings) progress.warn(warning);
    complete_lenses(options, footage, progress);
  }
  place_cameras(options, all, progress);
  return all;
}

}  // namespace telemesh
