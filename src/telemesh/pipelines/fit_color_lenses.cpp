#include "telemesh/pipelines/fit_color_lenses.h"

#include <map>

#include "telemesh/calibration/color_mapping.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/csv.h"
#include "telemesh/io/files.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/take.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {
namespace {

/// Vendors' libraries give no finite pixel for a point that they cannot map.
bool is_unmapped(std::string_view field) {
  const std::string text = to_lower(field);
  return text.empty() || text.ends_with("inf") || text.ends_with("infinity") ||
         text.ends_with("nan");
}

/// By the camera's index.
std::map<std::size_t, std::vector<ColorCorrespondence>> read_correspondences(
    const std::filesystem::path& path, const Take& take) {
  constexpr std::array<std::string_view, 6> kColumns = {"camera", "x", "y", "z", "u", "v"};
  const CsvTable table(path, kColumns);
  if (table.row_count() == 0) throw InputError("{} has no rows below its header.", path.string());
  const std::vector<Camera>& cameras = take.rig.cameras;
  std::map<std::size_t, std::vector<ColorCorrespondence>> lists;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const auto camera = std::ranges::find(cameras, table.text(row, 0), &Camera::name);
    if (camera == cameras.end()) {
      throw InputError("{}: {} has no camera \"{}\".", table.where(row), take.rig_path.string(),
                       table.text(row, 0));
    }
    auto& list = lists[static_cast<std::size_t>(camera - cameras.begin())];
    if (is_unmapped(table.text(row, 4)) || is_unmapped(table.text(row, 5))) continue;
    const Eigen::Vector3d point(table.number(row, 1), table.number(row, 2), table.number(row, 3));
    if (point.z() < 0) {
      throw InputError("{}: the point is behind the camera. z must go forward.", table.where(row));
    }
    if (point.z() > 0) list.push_back({point, {table.number(row, 4), table.number(row, 5)}});
  }
  return lists;
}

Eigen::Vector2i color_image_size(const Take& take, const Camera& camera) {
  if (camera.color || is_footage(take.folder))
    return {camera.color_lens().width, camera.color_lens().height};
  const CameraFolder folder(take.folder, camera);
  const NumberedFiles& files = folder.color_files();
  if (files.empty()) {
    throw InputError("{} has no colour image to take the size from. Record one.",
                     (take.folder / camera.name).string());
  }
  const std::filesystem::path path = files.path_of(files.numbers().front());
  const ColorImage image = value_or_throw(decode_color(read_file(path)), path.string());
  return {image.width(), image.height()};
}

/// A lone recording carries its rig itself.
Take open_rig_of(const std::filesystem::path& path) {
  if (is_take(path) || !is_footage(path)) return open_take(path);
  Take take;
  std::vector<std::string> ignored;
  take.folder = take.rig_path = path;
  take.rig = read_calibration(path, ignored).rig;
  return take;
}

}  // namespace

CalibrateSummary fit_color_lenses(const std::filesystem::path& take_path,
                                  const std::filesystem::path& table,
                                  const CalibrateOutputs& outputs) {
  const Take take = open_rig_of(take_path);
  outputs.protect_rig();
  Rig rig = take.rig;
  std::string text;
  Json report = json_document("color-mapping");
  for (auto& [index, rows] : read_correspondences(table, take)) {
    Camera& camera = rig.cameras[index];
    const Eigen::Vector2i size = color_image_size(take, camera);
    std::erase_if(rows, [&](const ColorCorrespondence& row) {
      return row.pixel.minCoeff() < -0.5 || (row.pixel - size.cast<double>()).maxCoeff() > -0.5;
    });
    ColorMapping mapping;
    try {
      mapping = fit_color_mapping(rows, size.x(), size.y());
    } catch (const InputError& error) {
      throw InputError("{}, {}: {}", table.string(), camera.name, error.what());
    }
    camera.color = mapping.lens;
    camera.color_from_depth = mapping.color_from_depth;
    const double apart_mm = 1000 * mapping.color_from_depth.translation().norm();
    text += fmt::format(
        "{}: {} points fit to {:.2f} px, {} left out; focal length {:.1f} px, lenses {:.1f} mm "
        "apart\n",
        camera.name, rows.size() - mapping.left_out, mapping.rms_px, mapping.left_out,
        mapping.lens.fx, apart_mm);
    report["cameras"].push_back({{"name", camera.name},
                                 {"points", rows.size() - mapping.left_out},
                                 {"left_out", mapping.left_out},
                                 {"rms_px", mapping.rms_px}});
  }
  write_file(outputs.rig, format_rig(rig));
  return {text, dump_document(report), ""};
}

}  // namespace telemesh
