#include "telemesh/io/calibration_files.h"

#include <algorithm>

#include "telemesh/io/azure_calibration.h"
#include "telemesh/io/calibration_formats.h"
#include "telemesh/io/files.h"
#include "telemesh/io/recording_layout.h"

namespace telemesh {
namespace {

bool has_colmap_model(const std::filesystem::path& folder) {
  return find_entry(folder, "cameras.txt") || find_entry(folder, "cameras.bin");
}

/// The folder that a file of several stands for.
std::filesystem::path folder_beside(const std::filesystem::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

bool is_colmap_file(const std::filesystem::path& path) {
  const std::string stem = to_lower(path.stem().string());
  const std::string extension = extension_of(path);
  return (extension == ".txt" || extension == ".bin") &&
         (stem == "cameras" || stem == "images" || stem == "points3d");
}

/// The model or the file in a folder that is a calibration, if there is just one.
std::optional<std::filesystem::path> calibration_within(const std::filesystem::path& folder) {
  for (const char* part : {"", "sparse", "sparse/0", "0"}) {
    if (has_colmap_model(folder / part)) return folder / part / "cameras.txt";
  }
  if (const auto bridge = find_entry(folder, "calib_ir.yaml")) return bridge;
  std::vector<std::filesystem::path> files;
  std::error_code error;
  for (const std::filesystem::directory_entry& entry :
       std::filesystem::directory_iterator(folder, error)) {
    const std::string extension = extension_of(entry.path());
    if (extension == ".json" || extension == ".toml" || extension == ".yaml" || extension == ".yml")
      files.push_back(entry.path());
  }
  if (files.size() == 1) return files[0];
  // Open3D's examples keep a lens beside a trajectory, which has the lenses too.
  std::erase_if(files, [](const std::filesystem::path& file) {
    return to_lower(file.stem().string()).find("trajectory") == std::string::npos;
  });
  return files.size() == 1 ? std::optional(files[0]) : std::nullopt;
}

Calibration read_json_calibration(const std::filesystem::path& path) {
  const std::string text = read_text_file(path);
  const OrderedJson json = parse_json(text, path.string());
  const JsonValue root(json, path.string());
  if (root.has("CalibrationInformation")) {
    Camera camera = parse_azure_calibration(text, "NFOV_UNBINNED", "720P", path.string());
    camera.name = "cam0";
    return {{}, "Azure Kinect", Calibration::Lenses::kAzure, {{camera}, ""}};
  }
  if (root.has("intrinsic_matrix") || root.has("intrinsic") || root.has("parameters"))
    return read_open3d(root);
  if (root.has("camera") && !root.has("cameras")) return read_cwipc(root);
  return {{}, "telemesh", Calibration::Lenses::kBoth, parse_rig(text, path.string())};
}

Calibration read_any_calibration(const std::filesystem::path& path, Warnings& warnings) {
  const std::string extension = extension_of(path);
  const std::string name = to_lower(path.filename().string());
  if (is_colmap_file(path)) return read_colmap(folder_beside(path), warnings);
  if (extension == ".toml") return read_calibration_toml(path, warnings);
  if (name == "calib_ir.yaml" || name == "calib_color.yaml" || name == "calib_pose.yaml" ||
      name == "calib_depth.yaml") {
    return read_kinect2_bridge(folder_beside(path), warnings);
  }
  if (extension == ".yaml" || extension == ".yml") return read_opencv_lens(path);
  if (extension == ".mkv" && is_camera_recording(InputFile(path))) {
    if (const auto label = read_recording_contents(InputFile(path)).label)
      return {{}, "telemesh", Calibration::Lenses::kBoth, {{label->camera}, ""}};
  }
  if (extension == ".json") return read_json_calibration(path);
  require_existing(path);
  throw InputError(
      "{} is not a calibration that telemesh reads.\nGive a .json, .toml or .yaml, or a COLMAP "
      "model's folder.",
      path.string());
}

}  // namespace

std::vector<double> flat_numbers(const JsonValue& value, std::optional<std::size_t> count) {
  std::vector<double> numbers;
  for (const JsonValue& item : value.items()) {
    for (const JsonValue& number : item.json().is_array() ? item.items() : std::vector{item})
      numbers.push_back(number.number());
  }
  if (count && numbers.size() != *count)
    value.fail(fmt::format("has {} numbers, and must have {}.", numbers.size(), *count));
  return numbers;
}

Lens lens_from_opencv(int width, int height, const JsonValue& matrix,
                      const std::optional<JsonValue>& distortion) {
  const std::vector<double> k = flat_numbers(matrix, 9);
  if (k[3] != 0 || k[6] != 0 || k[7] != 0 || k[8] != 1) {
    matrix.fail("is not a camera matrix.\nAre its rows and columns swapped?");
  }
  Lens lens{width, height, k[0], k[4], k[2], k[5]};
  if (!distortion) return lens;
  std::vector<double> terms = flat_numbers(*distortion);
  while (!terms.empty() && terms.back() == 0) terms.pop_back();
  if (terms.size() > lens.distortion.size()) {
    distortion->fail(
        "has terms for a thin prism or a tilt.\nCalibrate with at most 8 coefficients.");
  }
  std::ranges::copy(terms, lens.distortion.begin());
  return lens;
}

bool is_calibration(const std::filesystem::path& path) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    if (find_entry(path, "rig.json")) return false;
    const std::optional<std::filesystem::path> within = calibration_within(path);
    // A stray JSON file among meshes or images does not make their folder a calibration.
    return within &&
           (is_colmap_file(*within) || std::all_of(std::filesystem::directory_iterator(path, error),
                                                   {}, [](const auto& entry) {
                                                     return !entry.is_directory() &&
                                                            (is_calibration(entry.path()) ||
                                                             extension_of(entry.path()) == ".md");
                                                   }));
  }
  const std::string extension = extension_of(path);
  return is_colmap_file(path) || extension == ".json" || extension == ".toml" ||
         extension == ".yaml" || extension == ".yml";
}

Calibration read_calibration(const std::filesystem::path& path, Warnings& warnings) {
  std::error_code error;
  std::optional<std::filesystem::path> file = path;
  if (std::filesystem::is_directory(path, error)) {
    file = find_entry(path, "rig.json");
    if (!file) file = calibration_within(path);
  }
  if (!file)
    throw InputError("{} holds no calibration, or several.\nName the file itself.", path.string());
  Calibration calibration = read_any_calibration(*file, warnings);
  calibration.path = *file;
  if (calibration.rig.cameras.empty())
    throw InputError("{} has no cameras.\nIs it a calibration?", file->string());
  // Whatever its origin, it must pass the checks of a rig.json.
  calibration.rig.cameras = parse_rig(format_rig(calibration.rig), file->string()).cameras;
  return calibration;
}

}  // namespace telemesh
