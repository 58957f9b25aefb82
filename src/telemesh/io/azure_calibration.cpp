#include "telemesh/io/azure_calibration.h"

#include <array>
#include <nlohmann/json.hpp>
#include <span>
#include <vector>

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"

namespace telemesh {
namespace {

/// An image is a part of the sensor, after that has been binned or scaled.
struct AzureMode {
  std::string_view name;
  int sensor_width;
  int sensor_height;
  PixelRect image;
};

constexpr std::array<AzureMode, 4> kAzureDepthModes = {{
    {"NFOV_2X2BINNED", 512, 512, {96, 90, 320, 288}},
    {"NFOV_UNBINNED", 1024, 1024, {192, 180, 640, 576}},
    {"WFOV_2X2BINNED", 512, 512, {0, 0, 512, 512}},
    {"WFOV_UNBINNED", 1024, 1024, {0, 0, 1024, 1024}},
}};

constexpr std::array<AzureMode, 6> kAzureColorModes = {{
    {"720P", 1280, 960, {0, 120, 1280, 720}},
    {"1080P", 1920, 1440, {0, 180, 1920, 1080}},
    {"1440P", 2560, 1920, {0, 240, 2560, 1440}},
    {"1536P", 2048, 1536, {0, 0, 2048, 1536}},
    {"2160P", 3840, 2880, {0, 360, 3840, 2160}},
    {"3072P", 4096, 3072, {0, 0, 4096, 3072}},
}};

const AzureMode& azure_mode_named(std::span<const AzureMode> modes, std::string_view name,
                                  std::string_view where) {
  std::vector<std::string_view> names;
  for (const AzureMode& mode : modes) {
    if (to_lower(name).ends_with(to_lower(mode.name))) return mode;
    names.push_back(mode.name);
  }
  throw InputError("{}: \"{}\" is not a mode of the Azure Kinect. Its modes are {}.", where,
                   printable(name, 40), fmt::join(names, ", "));
}

std::string_view azure_mode_sized(std::span<const AzureMode> modes, int width, int height) {
  for (const AzureMode& mode : modes) {
    if (mode.image.width == width && mode.image.height == height) return mode.name;
  }
  return {};
}

const nlohmann::json& azure_camera_at(const nlohmann::json& root, std::string_view location,
                                      std::string_view where) {
  for (const nlohmann::json& camera : root.at("CalibrationInformation").at("Cameras")) {
    if (camera.at("Location").get<std::string>().ends_with(location)) return camera;
  }
  throw InputError("{} lists no camera at the location {}. Export it from the device again.", where,
                   location);
}

Lens azure_lens(const nlohmann::json& camera, const AzureMode& mode, std::string_view where) {
  const nlohmann::json& intrinsics = camera.at("Intrinsics");
  auto [cx, cy, fx, fy, k1, k2, k3, k4, k5, k6, codx, cody, p2, p1] =
      intrinsics.at("ModelParameters").get<std::array<double, 14>>();
  // Old devices calibrated colour on the middle 16:9 of the 4:3 sensor.
  if (camera.value("SensorWidth", 1.0) * 9 == camera.value("SensorHeight", 1.0) * 16) {
    cy = (cy * 2304 + 384) / 3072;
    fy *= 0.75;
  }
  const auto model = intrinsics.at("ModelType").get<std::string>();
  if (!(model.ends_with("BrownConrady") || model.ends_with("Rational6KT")) ||
      std::min(fx, fy) < 0.05 || std::max(fx, fy) > 50) {
    throw InputError(
        "{} has a lens that cannot be used: model {}, focal length {}.\nExport it from the device "
        "again.",
        where, printable(model, 80), fx);
  }
  Lens lens{mode.image.width,
            mode.image.height,
            fx * mode.sensor_width,
            fy * mode.sensor_height,
            cx * mode.sensor_width - mode.image.x - 0.5,
            cy * mode.sensor_height - mode.image.y - 0.5,
            {k1, k2, p1, p2, k3, k4, k5, k6}};
  if (model.ends_with("Rational6KT")) {
    lens.model = LensModel::kRational6Kt;
    lens.distortion_center = {codx, cody};
  }
  const double radius = camera.value("MetricRadius", 0.0);
  lens.max_radius = radius > 0 ? radius : 1.7;
  return lens;
}

Eigen::Isometry3d azure_camera_from_depth(const nlohmann::json& camera, std::string_view where) {
  const auto rows = camera.at("Rt").at("Rotation").get<std::array<double, 9>>();
  const auto shift = camera.at("Rt").at("Translation").get<std::array<double, 3>>();
  Eigen::Isometry3d rigid = Eigen::Isometry3d::Identity();
  rigid.linear() = Eigen::Matrix3d(rows.data()).transpose();
  rigid.translation() = Eigen::Vector3d(shift.data());
  if (!rigid.linear().isUnitary(1e-3) || rigid.linear().determinant() < 0 ||
      rigid.translation().norm() > 1) {
    throw InputError("{}: \"Rt\" is not a rotation and a translation in metres.", where);
  }
  return rigid;
}

}  // namespace

Camera parse_azure_calibration(std::string_view json, std::string_view depth_mode,
                               std::string_view color_mode, std::string_view where) {
  try {
    // A recording's copy ends in a zero byte.
    const nlohmann::json root = nlohmann::json::parse(json.substr(0, json.find('\0')));
    Camera camera;
    camera.depth = azure_lens(azure_camera_at(root, "D0", where),
                              azure_mode_named(kAzureDepthModes, depth_mode, where), where);
    if (color_mode.empty()) return camera;
    const nlohmann::json& color = azure_camera_at(root, "PV0", where);
    camera.color = azure_lens(color, azure_mode_named(kAzureColorModes, color_mode, where), where);
    camera.color_from_depth = azure_camera_from_depth(color, where);
    return camera;
  } catch (const nlohmann::json::exception& error) {
    const std::string_view what = error.what();
    throw InputError("{} is not an Azure Kinect's calibration: {}.", where,
                     printable(what.substr(what.find("] ") + 2), 200));
  }
}

std::string_view azure_depth_mode_of(int width, int height) {
  return azure_mode_sized(kAzureDepthModes, width, height);
}

std::string_view azure_color_mode_of(int width, int height) {
  return azure_mode_sized(kAzureColorModes, width, height);
}

}  // namespace telemesh
