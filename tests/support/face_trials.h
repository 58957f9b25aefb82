#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <numbers>

#include "telemesh/capture/take_source.h"
#include "telemesh/face/face_fusion.h"
#include "telemesh/face/face_scan.h"
#include "telemesh/geometry/triangle_index.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {

/// The built-in performer from the chest up, with the middle of his head at the origin.
inline Mesh builtin_bust() {
  Mesh mesh = builtin_character()->mesh;
  for (Eigen::Vector3f& point : mesh.positions) point.y() -= 1.61F;
  std::erase_if(mesh.triangles,
                [&](const Triangle& t) { return mesh.positions[t[0]].y() < -0.25F; });
  mesh.uvs = {};
  mesh.materials = {};
  mesh.triangle_materials = {};
  remove_unused_vertices(mesh);
  return mesh;
}

/// Likewise Lee Perry-Smith's scan, whose file has no unit. Its head is then 23 cm high.
inline Mesh scanned_bust(const std::filesystem::path& data, float unit_m = 0.052F) {
  std::vector<std::string> warnings;
  Mesh mesh = mesh_of(read_model(data / "meshes/head/LeePerrySmith.glb", warnings), warnings);
  for (Eigen::Vector3f& point : mesh.positions)
    point = unit_m * (point - Eigen::Vector3f(0, 1.3F, 0.5F));
  for (TriangleUvs& corners : mesh.uvs) {
    for (Eigen::Vector2f& uv : corners) uv.y() = 1 - uv.y();
  }
  mesh.materials = {{"skin",
                     {255, 255, 255},
                     std::make_shared<const ColorImage>(
                         *decode_color(read_file(data / "meshes/head/Map-COL.jpg")))}};
  mesh.triangle_materials = {};
  return mesh;
}

struct Sitting {
  int frame_count = 10;
  /// From the camera to the front of the face.
  float distance_m = 0.8F;
  float from_yaw_deg = -20;
  float to_yaw_deg = 20;
  std::string sensor = "kinect1";
  bool with_color = true;
};

/// A bust that turns before one simulated camera, in a room.
struct FilmedBust {
  Camera camera;
  std::vector<CameraFrame> frames;
  /// The truth, for each frame.
  std::vector<Eigen::Isometry3f> camera_from_bust;

  FilmedBust(const Mesh& bust, const Sitting& sitting, Executor& executor) {
    static constexpr float kHeightM = 1.2F;
    const auto world_from_bust = [sitting](std::size_t n) {
      const float yaw_deg = std::lerp(
          sitting.from_yaw_deg, sitting.to_yaw_deg,
          static_cast<float>(n) / static_cast<float>(std::max(sitting.frame_count - 1, 1)));
      return Eigen::Isometry3f(
          Eigen::Translation3f(0, kHeightM, 0) *
          Eigen::AngleAxisf(yaw_deg * std::numbers::pi_v<float> / 180, Eigen::Vector3f::UnitY()));
    };
    const auto turned = [&](std::size_t n) {
      Mesh mesh = bust;
      const Eigen::Isometry3f pose = world_from_bust(n);
      for (Eigen::Vector3f& point : mesh.positions) point = pose * point;
      return mesh;
    };
    const auto count = static_cast<std::size_t>(sitting.frame_count);
    const VirtualStudio studio({.frame_count = sitting.frame_count,
                                .camera_count = 1,
                                .sensor = sensor_named(sitting.sensor),
                                .with_color = sitting.with_color,
                                .with_masks = false,
                                .poses = {world_from_camera_looking_at(
                                    {0, kHeightM, sitting.distance_m + 0.1}, {0, kHeightM, 0})}},
                               {std::make_shared<MeshSequencePerformer>(turned, count, 30)},
                               executor);
    camera = studio.cameras()[0];
    FrameGroup group;
    for (std::size_t n = 0; n < count; ++n) {
      studio.read(static_cast<int>(n), group);
      frames.push_back(group.views[0]);
      camera_from_bust.push_back(camera.depth_from_world().cast<float>() * world_from_bust(n));
    }
  }
};

/// The frames of a take's first camera.
inline std::pair<Camera, std::vector<CameraFrame>> frames_of_take(
    const std::filesystem::path& path) {
  const TakeSource take(open_take(path));
  std::vector<CameraFrame> frames;
  FrameGroup group;
  for (const int number : take.frame_numbers()) {
    take.read(number, group);
    frames.push_back(group.views[0]);
  }
  return {take.cameras()[0], std::move(frames)};
}

inline double rms_distance(std::span<const Eigen::Vector3f> points, const Eigen::Isometry3f& move,
                           const TriangleIndex& surface) {
  double squares = 0;
  for (const Eigen::Vector3f& point : points)
    squares += std::pow(surface.distance(move * point), 2);
  return std::sqrt(squares / static_cast<double>(points.size()));
}

/// From all of a scan to the true bust, with the scan where it says that it was in one frame.
inline double error_to_bust(const FaceScan& scan, const FilmedBust& filmed, const Mesh& bust) {
  const std::size_t n = filmed.frames.size() / 2;
  return rms_distance(scan.mesh.positions,
                      filmed.camera_from_bust[n].inverse() * scan.poses[n].value(),
                      TriangleIndex(bust));
}

/// RMS distances to a take's `fused-depth` over the inner nine tenths of the scan's outline, as
/// means over the frames.
struct ReferenceErrors {
  double scan_m = 0;
  double raw_m = 0;

  ReferenceErrors(const FaceScan& scan, const Camera& camera, std::span<const CameraFrame> frames,
                  const std::filesystem::path& take) {
    const auto on_face = [&](std::vector<Eigen::Vector3f> points,
                             const Eigen::Isometry3f& face_from_own) {
      for (Eigen::Vector3f& point : points) point = face_from_own * point;
      std::erase_if(points, [&](const Eigen::Vector3f& p) {
        return scan.outline.share_at(chart_place(p)) > 0.9F;
      });
      return points;
    };
    const auto count = static_cast<double>(frames.size());
    for (std::size_t n = 0; n < frames.size(); ++n) {
      const Eigen::Isometry3f pose = scan.poses[n].value();
      CameraFrame fused;
      fused.depth = *decode_depth(read_file(take / fmt::format("fused-depth/{:06}.png", n)));
      const TriangleIndex reference(FaceView(camera, fused, {pose}).surface);
      scan_m += rms_distance(on_face(scan.mesh.positions, Eigen::Isometry3f::Identity()), pose,
                             reference) /
                count;
      raw_m += rms_distance(
                   on_face(FaceView(camera, frames[n], {pose}).surface.positions, pose.inverse()),
                   pose, reference) /
               count;
    }
  }
};

}  // namespace telemesh
