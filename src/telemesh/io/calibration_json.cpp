#include "telemesh/io/calibration_formats.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// Open3D lists a matrix column by column.
OrderedJson rows_of_open3d(const JsonValue& value, std::size_t side) {
  const std::vector<double> numbers = flat_numbers(value, side * side);
  OrderedJson rows;
  for (std::size_t i = 0; i < numbers.size(); ++i) rows[i % side][i / side] = numbers[i];
  return rows;
}

Camera open3d_camera(const JsonValue& value, std::size_t index) {
  const JsonValue intrinsic = value.has("intrinsic") ? value["intrinsic"] : value;
  const JsonValue matrix = intrinsic["intrinsic_matrix"];
  Camera camera;
  camera.name = fmt::format("cam{}", index);
  camera.depth =
      lens_from_opencv(intrinsic["width"].whole_number_within(1, kLargestImageSide),
                       intrinsic["height"].whole_number_within(1, kLargestImageSide),
                       JsonValue(rows_of_open3d(matrix, 3), matrix.where()), std::nullopt);
  // Its recorders save the steps of depth in a metre.
  if (intrinsic.has("depth_scale"))
    camera.depth_unit_m = 1 / intrinsic["depth_scale"].number_within(20, 1e6);
  if (value.has("extrinsic")) {
    camera.world_from_depth =
        parse_rigid(JsonValue(rows_of_open3d(value["extrinsic"], 4), value["extrinsic"].where()))
            .inverse();
  }
  return camera;
}

/// Lenses as a typical Azure Kinect, or else RealSense, has them at the heights in cwipc's
/// settings.
Camera typical_cwipc_camera(const JsonValue& root, bool is_kinect) {
  const auto setting = [&](const char* key, int otherwise) {
    for (const char* group : {"hardware", "system"}) {
      if (root.has(group) && root[group].has(key) && root[group][key].number() > 0)
        return root[group][key].whole_number_within(1, kLargestImageSide);
    }
    return otherwise;
  };
  const int color_height = setting("color_height", 720);
  const int color_width = setting(
      "color_width", color_height % 768 == 0 ? color_height * 4 / 3 : color_height * 16 / 9);
  Camera camera;
  if (!is_kinect) {
    const int width = setting("depth_width", 848);
    camera.depth = Lens::pinhole(width, setting("depth_height", 480), 0.5 * width);
    camera.color = Lens::pinhole(color_width, color_height, 1.28 * color_height);
    camera.color_from_depth.translation().x() = 0.015;
    return camera;
  }
  const int height = setting("depth_height", 576);
  camera.depth =
      Lens::pinhole(height % 288 == 0 ? height * 10 / 9 : height, height, height < 576 ? 252 : 504);
  camera.color = Lens::pinhole(color_width, color_height, 0.473 * color_width);
  // Its depth camera looks 6 degrees down.
  camera.color_from_depth = Eigen::Translation3d(-0.032, -0.002, 0.004) *
                            Eigen::AngleAxisd(-0.1047, Eigen::Vector3d::UnitX());
  return camera;
}

}  // namespace

Calibration read_open3d(const JsonValue& root) {
  Calibration calibration{{}, "Open3D", Calibration::Lenses::kOneLikelyDepth};
  for (const JsonValue& item :
       root.has("parameters") ? root["parameters"].items() : std::vector{root}) {
    calibration.rig.cameras.push_back(open3d_camera(item, calibration.rig.cameras.size()));
  }
  return calibration;
}

Calibration read_cwipc(const JsonValue& root) {
  Calibration calibration{{}, "cwipc", Calibration::Lenses::kNone};
  for (const JsonValue& item : root["camera"].items()) {
    if (item.has("disabled") && item["disabled"].json() == true) continue;
    const JsonValue& typed = item.has("type") ? item : root;
    Camera camera = typical_cwipc_camera(
        root, !typed.has("type") || !typed["type"].text().starts_with("realsense"));
    const std::string file = item.has("filename") ? item["filename"].text() : "";
    camera.name =
        file.empty() ? item["serial"].text() : std::filesystem::path(file).stem().string();
    // cwipc moves its points into the colour camera's frame before it applies this.
    camera.world_from_depth = parse_rigid(item["trafo"]) * camera.color_from_depth;
    calibration.rig.cameras.push_back(camera);
  }
  return calibration;
}

}  // namespace telemesh
