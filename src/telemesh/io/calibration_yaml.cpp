#include <yaml-cpp/yaml.h>

#include "telemesh/io/calibration_formats.h"
#include "telemesh/io/files.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// Scalars become text, which JsonValue reads as numbers. `budget` stops aliases that multiply.
OrderedJson yaml_as_json(const YAML::Node& node, int depth, int& budget) {
  if (--budget < 0 || depth > 20)
    throw YAML::Exception(node.Mark(), "it is far too large for a calibration");
  OrderedJson json;
  if (node.IsScalar()) return node.Scalar();
  for (const auto& item : node) {
    if (node.IsMap()) {
      json[item.first.Scalar()] = yaml_as_json(item.second, depth + 1, budget);
    } else {
      json.push_back(yaml_as_json(item, depth + 1, budget));
    }
  }
  return json;
}

/// A file of OpenCV's FileStorage, or of ROS.
class OpenCvFile {
 public:
  explicit OpenCvFile(const std::filesystem::path& path) : name_(path.string()) {
    std::string text = read_text_file(path);
    // OpenCV's first line is not valid YAML.
    if (text.starts_with("%YAML")) text[0] = '#';
    try {
      int budget = 1'000'000;
      json_ = yaml_as_json(YAML::Load(text), 0, budget);
    } catch (const YAML::Exception& error) {
      throw InputError("{}, line {}, is not valid YAML: {}", name_, error.mark.line + 1, error.msg);
    }
  }

  /// The first of these keys that it has. Of a matrix, its data.
  [[nodiscard]] std::optional<JsonValue> find(std::initializer_list<const char*> keys) const {
    const JsonValue root(json_, name_);
    for (const char* key : keys) {
      if (root.has(key)) return root[key].json().is_object() ? root[key]["data"] : root[key];
    }
    return std::nullopt;
  }

  [[nodiscard]] JsonValue get(std::initializer_list<const char*> keys) const {
    if (const std::optional<JsonValue> value = find(keys)) return *value;
    throw InputError("{} has no {}.\nAdd it, or name another calibration.", name_, *keys.begin());
  }

  [[nodiscard]] Lens lens(int width, int height) const {
    if (const auto model = find({"distortion_model"});
        model && model->text() != "plumb_bob" && model->text() != "rational_polynomial") {
      model->fail("must be plumb_bob or rational_polynomial. A fisheye lens cannot be used.");
    }
    return lens_from_opencv(width, height, get({"camera_matrix", "cameraMatrix", "K"}),
                            find({"distortion_coefficients", "distortionCoefficients", "distCoeffs",
                                  "dist_coeffs", "dist_coeff", "D"}));
  }

 private:
  std::string name_;
  OrderedJson json_;
};

}  // namespace

Calibration read_opencv_lens(const std::filesystem::path& path) {
  const OpenCvFile file(path);
  Camera camera;
  camera.name = "cam0";
  camera.depth =
      file.lens(file.get({"image_width", "width"}).whole_number_within(1, kLargestImageSide),
                file.get({"image_height", "height"}).whole_number_within(1, kLargestImageSide));
  return {{}, "OpenCV", Calibration::Lenses::kOneLikelyDepth, {{camera}, ""}};
}

Calibration read_kinect2_bridge(const std::filesystem::path& folder, Warnings& warnings) {
  const auto file = [&](const char* name) {
    return OpenCvFile(find_entry(folder, name).value_or(folder / name));
  };
  // The files do not give the sizes, since a Kinect v2 has no others.
  Camera camera;
  camera.name = "cam0";
  camera.depth = file("calib_ir.yaml").lens(512, 424);
  camera.color = file("calib_color.yaml").lens(1920, 1080);
  const OpenCvFile pose = file("calib_pose.yaml");
  camera.color_from_depth.linear() =
      Eigen::Matrix3d(flat_numbers(pose.get({"rotation"}), 9).data()).transpose();
  camera.color_from_depth.translation() =
      Eigen::Vector3d(flat_numbers(pose.get({"translation"}), 3).data());
  if (find_entry(folder, "calib_depth.yaml")) {
    const double shift_mm = file("calib_depth.yaml").get({"depthShift"}).number();
    if (std::abs(shift_mm) >= 0.5) {
      warnings.push_back(fmt::format(
          "the depthShift of {:.1f} mm is not applied: a rig has no place for it.", shift_mm));
    }
  }
  return {{}, "kinect2_bridge (OpenCV)", Calibration::Lenses::kBoth, {{camera}, ""}};
}

}  // namespace telemesh
