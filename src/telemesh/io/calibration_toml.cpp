#include <toml++/toml.h>

#include <sstream>

#include "telemesh/core/text.h"
#include "telemesh/io/calibration_formats.h"
#include "telemesh/io/files.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// The library limits how deep values nest, but not keys, and would overflow the stack.
void refuse_deep_keys(std::string_view text, const std::filesystem::path& path) {
  constexpr int kMostPointsInLine = 120;
  for (const std::string_view line : split(text, '\n')) {
    if (trim(line).starts_with('#') || std::ranges::count(line, '.') <= kMostPointsInLine) continue;
    throw InputError(
        "{} has a line with over {} points, as of keys that are nested too deep.\nSplit the line.",
        path.string(), kMostPointsInLine);
  }
}

OrderedJson toml_as_json(const std::filesystem::path& path) {
  const std::string text = read_text_file(path);
  refuse_deep_keys(text, path);
  try {
    std::ostringstream json;
    json << toml::json_formatter(toml::parse(text));
    return parse_json(json.str(), path.string());
  } catch (const toml::parse_error& error) {
    throw InputError("{}, line {}, is not valid TOML: {}", path.string(), error.source().begin.line,
                     error.description());
  }
}

Camera toml_camera(const std::string& key, const JsonValue& table) {
  if (table.has("fisheye") && table["fisheye"].json() == true) {
    table.fail("is a fisheye lens, which cannot be used.\nCalibrate it with OpenCV's usual model.");
  }
  Camera camera;
  camera.name = table.has("name") ? (table["name"].json().is_string() ? table["name"].text()
                                                                      : table["name"].json().dump())
                                  : key;
  const std::vector<JsonValue> size = table["size"].items();
  if (size.size() != 2) table["size"].fail("must be the width and the height.");
  camera.depth = lens_from_opencv(
      size[0].whole_number_within(1, kLargestImageSide),
      size[1].whole_number_within(1, kLargestImageSide), table["matrix"],
      table.has("distortions") ? std::optional(table["distortions"]) : std::nullopt);
  const Eigen::Vector3d turn(flat_numbers(table["rotation"], 3).data());
  const Eigen::Vector3d shift(flat_numbers(table["translation"], 3).data());
  camera.world_from_depth =
      (Eigen::Translation3d(shift) * Eigen::AngleAxisd(turn.norm(), turn.normalized())).inverse();
  return camera;
}

}  // namespace

Calibration read_calibration_toml(const std::filesystem::path& path, Warnings& warnings) {
  const OrderedJson json = toml_as_json(path);
  std::vector<std::string> keys;
  for (const auto& item : json.items()) {
    if (item.value().is_object() && item.key() != "metadata" &&
        (item.value().contains("matrix") || item.value().contains("size")))
      keys.push_back(item.key());
  }
  std::ranges::sort(keys, {}, [](const std::string& key) { return std::pair(key.size(), key); });

  // Anipose counts its tables from cam_0, and its world is that of the first camera or the board.
  const bool is_anipose = json.contains("cam_0");
  Calibration calibration{
      {}, is_anipose ? "Anipose" : "Pose2Sim", Calibration::Lenses::kOneLikelyColor};
  std::vector<Camera>& cameras = calibration.rig.cameras;
  double farthest = 0;
  for (const std::string& key : keys) {
    cameras.push_back(
        toml_camera(key, JsonValue(json[key], fmt::format("{}: [{}]", path.string(), key))));
    farthest = std::max(farthest, cameras.back().depth_from_world().translation().norm());
  }
  const bool is_in_mm = farthest > 100;
  if (is_in_mm)
    warnings.push_back(fmt::format(
        "a camera is {:.0f} from the origin, so lengths are read as millimetres.", farthest));
  for (Camera& camera : cameras) {
    Eigen::Isometry3d pose = camera.depth_from_world().inverse();
    if (is_in_mm) pose.translation() /= 1000;
    camera.world_from_depth = is_anipose ? pose : world_from_pose2sim() * pose;
  }
  return calibration;
}

}  // namespace telemesh
