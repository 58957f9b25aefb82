#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "telemesh/face/face_scan.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/pipelines/face_footage.h"

namespace telemesh {

struct FaceJob {
  FaceScanOptions scan;
  /// The rigged character that gets the face. An empty path is the built-in performer.
  std::optional<std::filesystem::path> avatar;
  /// The scan in any model format, or with an avatar, a GLB.
  std::filesystem::path output;
  /// A PNG, or empty for none.
  std::filesystem::path preview;
};

struct FaceReport {
  std::filesystem::path output;
  std::filesystem::path preview;
  std::size_t frames = 0;
  std::size_t used_frames = 0;
  std::size_t faces = 0;
  /// From the camera to the nose, in the first frame that was used.
  float distance_m = 0;
  /// The widest angle between two of the head's poses.
  float turn_deg = 0;
  /// Of the scan.
  Eigen::Vector3f size_m;
  FaceLandmarks landmarks;
  bool has_color = false;
  /// The avatar's, and how many times its true size the face is on it.
  std::string head_joint = {};
  float scale = 1;
  /// Of scanning and attaching, without reading and writing.
  double work_ms = 0;
};

/// Scans a face and writes it, alone or on a character. `film` is called once the character is
/// known to be readable. Throws InputError.
FaceReport write_face(const FaceJob& job, FunctionRef<FaceFootage()> film, Executor& executor,
                      Progress& progress);

/// Ready for graft_face(). An empty path is the built-in performer. Throws InputError.
Model read_face_wearer(const std::filesystem::path& path, const ModelReadOptions& options,
                       std::vector<std::string>& warnings);

std::string to_text(const FaceReport& report);
std::string to_json(const FaceReport& report);

}  // namespace telemesh
