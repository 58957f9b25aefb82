#include "telemesh/pipelines/convert_calibration.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/calibration_writers.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"

namespace telemesh {

bool is_calibration_output(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".json" || extension == ".toml" || extension.empty() ||
         path.filename() == "cameras.txt" || path.filename() == "images.txt";
}

std::size_t convert_calibration(const CalibrationConversion& job, Progress& progress) {
  const std::string extension = extension_of(job.output);
  const std::filesystem::path folder = extension == ".txt" ? job.output.parent_path() : job.output;
  const bool is_colmap = extension != ".json" && extension != ".toml";
  for (const char* name : {"cameras.txt", "images.txt", "points3D.txt"}) {
    const std::filesystem::path path = is_colmap ? folder / name : job.output;
    std::error_code error;
    if (!job.overwrites && std::filesystem::is_regular_file(path, error)) {
      throw InputError("{} exists.\nChoose another name, or give --overwrite to replace it.",
                       path.string());
    }
  }

  std::vector<std::string> warnings;
  Calibration calibration = read_calibration(job.input, warnings);
  if (calibration.lenses == Calibration::Lenses::kNone) {
    warnings.emplace_back(
        "this format has no lenses, so typical ones are written. For the true ones, give it to "
        "import --calibration with the recordings.");
  } else if (calibration.lenses == Calibration::Lenses::kAzure) {
    warnings.emplace_back(
        "the lenses are written for NFOV_UNBINNED depth and 720P colour. import --calibration goes "
        "by the images.");
  }
  const Eigen::Matrix3d turn = Eigen::Quaterniond::FromTwoVectors(job.up, Eigen::Vector3d::UnitY())
                                   .toRotationMatrix()
                                   .array()
                                   .round();
  for (Camera& camera : calibration.rig.cameras) {
    if (!camera.world_from_depth) continue;
    camera.world_from_depth->translation() *= job.scale;
    camera.world_from_depth->prerotate(
        job.up.y() < 0 ? Eigen::Matrix3d(Eigen::Vector3d(1, -1, -1).asDiagonal()) : turn);
  }

  if (is_colmap) {
    write_colmap(calibration.rig.cameras, folder, warnings);
  } else if (extension == ".toml") {
    write_pose2sim(calibration.rig.cameras, job.output, warnings);
  } else {
    const std::string text = format_rig(calibration.rig);
    parse_rig(text, job.input.string());  // --scale may have made nonsense of it.
    write_file(job.output, text);
  }
  for (const std::string& warning : warnings) progress.warn(warning);
  return calibration.rig.cameras.size();
}

}  // namespace telemesh
