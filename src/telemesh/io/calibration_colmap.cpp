#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "telemesh/core/bytes.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/core/printable.h"
#include "telemesh/io/calibration_formats.h"
#include "telemesh/io/files.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

struct ColmapModel {
  std::string_view name;
  bool has_one_focal_length;
  /// They are the first of OpenCV's. -1 for a model that OpenCV's cannot express.
  int distortion_terms;
};

/// In the order of their numbers.
constexpr std::array<ColmapModel, 7> kColmapModels = {{{"SIMPLE_PINHOLE", true, 0},
                                                       {"PINHOLE", false, 0},
                                                       {"SIMPLE_RADIAL", true, 1},
                                                       {"RADIAL", true, 2},
                                                       {"OPENCV", false, 4},
                                                       {"OPENCV_FISHEYE", false, -1},
                                                       {"FULL_OPENCV", false, 8}}};

struct ColmapImage {
  std::string name;
  std::int64_t camera = 0;
  /// The quaternion w, x, y, z, and the translation, from the world to the camera.
  std::array<double, 7> pose{};
};

using NextNumber = FunctionRef<double()>;

Lens colmap_lens(std::size_t model, const std::string& where, NextNumber next_side,
                 NextNumber next) {
  if (model >= kColmapModels.size() || kColmapModels.at(model).distortion_terms < 0) {
    throw InputError(
        "{}: this lens model cannot be used.\nCalibrate with OPENCV or a simpler model, or run "
        "colmap image_undistorter.",
        where);
  }
  Lens lens;
  for (int* side : {&lens.width, &lens.height})
    *side = static_cast<int>(std::clamp<double>(next_side(), 0, 2 * kLargestImageSide));
  lens.fx = next();
  lens.fy = kColmapModels.at(model).has_one_focal_length ? lens.fx : next();
  // COLMAP's pixels have their centres at halves.
  lens.cx = next() - 0.5;
  lens.cy = next() - 0.5;
  for (int i = 0; i < kColmapModels.at(model).distortion_terms; ++i) lens.distortion.at(i) = next();
  return lens;
}

/// The words of a line of text.
class ColmapLine {
 public:
  ColmapLine(std::string_view line, std::string where)
      : rest_(trim(line)), where_(std::move(where)) {}

  std::string_view word() {
    const std::string_view first = rest_.substr(0, rest_.find_first_of(" \t"));
    rest_ = trim(rest_.substr(first.size()));
    return first;
  }

  double number() {
    const std::string_view text = word();
    if (const std::optional<double> value = parse_number(text)) return *value;
    if (text.empty())
      throw InputError("{}: a number is missing.\nExport the model from COLMAP again.", where_);
    throw InputError(
        "{}: \"{}\" is not a number.\nSeparate the fields by spaces alone, without commas, "
        "semicolons or quotes, and begin a title with #.",
        where_, printable(text, 40));
  }

  std::int64_t id() { return static_cast<std::int64_t>(std::clamp(number(), -1e15, 1e15)); }
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] const std::string& where() const { return where_; }

 private:
  std::string_view rest_;
  std::string where_;
};

/// Passes over comments and empty lines.
void for_each_colmap_line(const std::filesystem::path& path, FunctionRef<void(ColmapLine&)> read) {
  const std::string text = read_text_file(path);
  std::size_t number = 0;
  for (const std::string_view raw : split(text, '\n')) {
    ColmapLine line(raw, fmt::format("{}, line {}", path.string(), ++number));
    if (!line.rest().empty() && !line.rest().starts_with('#')) read(line);
  }
}

/// Calls `read` for each record of a binary file.
void for_each_colmap_record(const std::filesystem::path& path,
                            FunctionRef<void(ByteReader&)> read) {
  const std::string bytes = read_file(path);
  ByteReader reader(bytes);
  for (auto left = reader.read<std::uint64_t>(); left > 0 && !reader.has_failed(); --left)
    read(reader);
  if (reader.has_failed())
    throw InputError("{} is cut off or damaged. Copy it again.", path.string());
}

std::map<std::int64_t, Lens> read_colmap_lenses(const std::filesystem::path& path) {
  std::map<std::int64_t, Lens> lenses;
  if (extension_of(path) == ".bin") {
    for_each_colmap_record(path, [&](ByteReader& reader) {
      const auto id = reader.read<std::uint32_t>();
      lenses[id] = colmap_lens(
          reader.read<std::uint32_t>(), path.string(),
          [&] { return static_cast<double>(reader.read<std::uint64_t>()); },
          [&] { return reader.read<double>(); });
    });
    return lenses;
  }
  for_each_colmap_line(path, [&](ColmapLine& line) {
    const std::int64_t id = line.id();
    const auto model =
        std::ranges::find(kColmapModels, line.word(), &ColmapModel::name) - kColmapModels.begin();
    const auto next = [&] { return line.number(); };
    lenses[id] = colmap_lens(static_cast<std::size_t>(model), line.where(), next, next);
  });
  return lenses;
}

std::vector<ColmapImage> read_colmap_images(const std::filesystem::path& path) {
  std::vector<ColmapImage> images;
  if (extension_of(path) == ".bin") {
    for_each_colmap_record(path, [&](ByteReader& reader) {
      ColmapImage& image = images.emplace_back();
      reader.read<std::uint32_t>();
      for (double& number : image.pose) number = reader.read<double>();
      image.camera = reader.read<std::uint32_t>();
      image.name = reader.read_bytes(reader.rest().find('\0'));
      reader.read<std::uint8_t>();
      constexpr std::uint64_t kPointSize = 24;
      const auto points = reader.read<std::uint64_t>();
      reader.read_bytes(kPointSize * std::min<std::uint64_t>(points, reader.rest().size() + 1));
    });
    return images;
  }
  for_each_colmap_line(path, [&](ColmapLine& line) {
    // An image's line of points may be empty or left out, so it is told by its numbers in threes.
    ColmapLine probe = line;
    std::size_t numbers = 0;
    while (!probe.rest().empty() && parse_number(probe.word())) ++numbers;
    if (numbers % 3 == 0 && probe.rest().empty() &&
        parse_number(line.rest().substr(line.rest().find_last_of(" \t") + 1)))
      return;
    ColmapImage& image = images.emplace_back();
    line.id();
    for (double& number : image.pose) number = line.number();
    image.camera = line.id();
    image.name = line.rest();
  });
  return images;
}

std::filesystem::path colmap_file(const std::filesystem::path& folder, const std::string& stem) {
  for (const char* extension : {".txt", ".bin"}) {
    if (const std::optional<std::filesystem::path> path = find_entry(folder, stem + extension))
      return *path;
  }
  throw InputError("{} has no {}.txt.\nA COLMAP model needs both cameras and images.",
                   folder.string(), stem);
}

}  // namespace

Calibration read_colmap(const std::filesystem::path& folder, Warnings& warnings) {
  const std::map<std::int64_t, Lens> lenses = read_colmap_lenses(colmap_file(folder, "cameras"));
  const std::filesystem::path images_path = colmap_file(folder, "images");
  std::vector<ColmapImage> images = read_colmap_images(images_path);
  std::ranges::sort(images, {}, [](const ColmapImage& image) {
    return std::pair(image.name.size(), image.name);
  });

  // A rig's images are either in a folder for each camera, or named after the cameras.
  const auto folder_of = [](const ColmapImage& image) {
    return image.name.substr(0, image.name.find_first_of("/\\"));
  };
  const bool is_by_folder =
      std::ranges::all_of(
          images, [&](const ColmapImage& image) { return folder_of(image) != image.name; }) &&
      std::ranges::any_of(images, [&](const ColmapImage& image) {
        return folder_of(image) != folder_of(images[0]);
      });
  Calibration calibration{{}, "COLMAP", Calibration::Lenses::kOneLikelyColor};
  std::set<std::string> names;
  for (const ColmapImage& image : images) {
    Camera camera;
    camera.name =
        is_by_folder ? folder_of(image) : std::filesystem::path(image.name).stem().string();
    if (!names.insert(camera.name).second) continue;
    const auto lens = lenses.find(image.camera);
    const Eigen::Quaterniond rotation(image.pose[0], image.pose[1], image.pose[2], image.pose[3]);
    if (lens == lenses.end() || !(std::abs(rotation.norm() - 1) < 0.01)) {
      throw InputError("{}: the image {} has an unknown camera, or no valid rotation.",
                       images_path.string(), image.name);
    }
    camera.depth = lens->second;
    camera.world_from_depth =
        (Eigen::Translation3d(image.pose[4], image.pose[5], image.pose[6]) * rotation.normalized())
            .inverse();
    calibration.rig.cameras.push_back(camera);
  }
  if (names.size() < images.size())
    warnings.emplace_back("some cameras have several images, and the first one's pose is taken.");
  warnings.emplace_back(
      "a COLMAP model has no scale or up of its own. It is read as metres with +Y up; convert's "
      "--scale and --up change that.");
  return calibration;
}

}  // namespace telemesh
