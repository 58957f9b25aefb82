#include "telemesh/io/calibration_writers.h"

#include <algorithm>

#include "telemesh/io/calibration_formats.h"
#include "telemesh/io/output_file.h"

namespace telemesh {
namespace {

void check_exportable(std::span<const Camera> cameras, Warnings& warnings) {
  for (const Camera& camera : cameras) {
    if (!camera.world_from_depth) {
      throw InputError(
          "{} has no pose, and this format needs one.\nFind it with telemesh calibrate, or write a "
          "rig.json.",
          camera.name);
    }
    if (camera.color_lens().model != LensModel::kOpenCv) {
      warnings.push_back(
          fmt::format("{}: its rational6kt lens is written as OpenCV's, which differs a little "
                      "toward the corners.",
                      camera.name));
    }
  }
}

/// Without the zeros at the end, but 4, 5 or 8.
std::span<const double> opencv_terms(const Lens& lens) {
  const std::span<const double> terms = lens.distortion;
  const auto is_used_from = [&](std::size_t first) {
    return std::ranges::any_of(terms.subspan(first), [](double term) { return term != 0; });
  };
  return terms.first(is_used_from(5) ? 8 : is_used_from(4) ? 5 : 4);
}

/// Each number has a point or an exponent, since older readers of TOML want a list to be of one
/// type.
std::string toml_floats(std::span<const double> numbers) {
  std::vector<std::string> texts;
  for (const double number : numbers) texts.push_back(OrderedJson(number).dump());
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

}  // namespace

void write_colmap(std::span<const Camera> cameras, const std::filesystem::path& folder,
                  Warnings& warnings) {
  check_exportable(cameras, warnings);
  std::string lenses = "# CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS[]\n";
  std::string images =
      "# IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME; then a line of points\n";
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const Lens& lens = cameras[k].color_lens();
    const std::size_t terms = !lens.is_distorted() ? 0 : opencv_terms(lens).size() == 4 ? 4 : 8;
    lenses += fmt::format("{} {} {} {} {} {} {} {}", k + 1,
                          terms == 0   ? "PINHOLE"
                          : terms == 4 ? "OPENCV"
                                       : "FULL_OPENCV",
                          lens.width, lens.height, lens.fx, lens.fy, lens.cx + 0.5, lens.cy + 0.5);
    for (std::size_t i = 0; i < terms; ++i) lenses += fmt::format(" {}", lens.distortion.at(i));
    lenses += "\n";
    const Eigen::Isometry3d pose = cameras[k].color_from_depth * cameras[k].depth_from_world();
    const Eigen::Quaterniond turn = Eigen::Quaterniond(pose.linear()).normalized();
    std::string name = cameras[k].name;
    std::ranges::replace_if(name, [](unsigned char c) { return c <= ' '; }, '_');
    images += fmt::format("{0} {1} {2} {3} {4} {5} {6} {7} {0} {8}.png\n\n", k + 1, turn.w(),
                          turn.x(), turn.y(), turn.z(), pose(0, 3), pose(1, 3), pose(2, 3), name);
  }
  write_file(folder / "cameras.txt", lenses);
  write_file(folder / "images.txt", images);
  write_file(folder / "points3D.txt", "# No points.\n");
}

void write_pose2sim(std::span<const Camera> cameras, const std::filesystem::path& path,
                    Warnings& warnings) {
  check_exportable(cameras, warnings);
  std::string text;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const Lens& lens = cameras[k].color_lens();
    const Eigen::Isometry3d pose =
        cameras[k].color_from_depth * cameras[k].depth_from_world() * world_from_pose2sim();
    const Eigen::AngleAxisd turn(pose.linear());
    const Eigen::Vector3d rotation = turn.angle() * turn.axis();
    // A string of JSON is one of TOML too.
    text += fmt::format(
        "[cam_{:02}]\nname = {}\nsize = [{}.0, {}.0]\nmatrix = [{}, {}, [0.0, 0.0, "
        "1.0]]\ndistortions = {}\nrotation = {}\ntranslation = {}\nfisheye = false\n\n",
        k + 1,
        OrderedJson(cameras[k].name).dump(-1, ' ', false, OrderedJson::error_handler_t::replace),
        lens.width, lens.height, toml_floats(std::array{lens.fx, 0.0, lens.cx}),
        toml_floats(std::array{0.0, lens.fy, lens.cy}), toml_floats(opencv_terms(lens)),
        toml_floats({rotation.data(), 3}),
        toml_floats(std::array{pose(0, 3), pose(1, 3), pose(2, 3)}));
  }
  write_file(path, text + "[metadata]\nadjusted = false\nerror = 0.0\n");
}

}  // namespace telemesh
