#pragma once

#include <array>
#include <cstddef>

/// The vector kernel that limits a field to where the cameras leave room for a surface.
namespace telemesh {

/// One camera, in plain numbers.
struct CarvingView {
  /// Three rows of four, from grid coordinates to the camera's frame.
  std::array<float, 12> camera_from_grid{};
  /// Into the pixels of the two images below.
  float fx = 0;
  float fy = 0;
  float cx = 0;
  float cy = 0;
  bool is_distorted = false;
  /// k1 k2 p1 p2 k3 k4 k5 k6.
  std::array<float, 8> distortion{};
  std::array<float, 2> distortion_center{};
  /// 2 in OpenCV's model, 1 in the Kinect's.
  float tangential_factor = 2;
  float valid_radius_squared = 0;
  /// What the camera sees, in the same pixels: left, top, right, bottom. The images may cover less;
  /// their edge then repeats.
  std::array<float, 4> frame{};
  /// Whether what lies beyond the frame counts as empty.
  bool ends_at_frame = false;
  /// Outside the silhouette, a reading this far in front of a node may be something that hides it.
  float occluder_margin_m = 0;
  /// See OutlineRow.
  const float* edge_px = nullptr;
  const float* sight_m = nullptr;
  int width = 0;
  int height = 0;
};

struct Carving {
  const CarvingView* views = nullptr;
  std::size_t view_count = 0;
  /// Half-spaces that the solid must stay in, as (a, b, c, d): metres inside = a x + b y + c z + d
  /// in grid coordinates.
  const std::array<float, 4>* limits = nullptr;
  std::size_t limit_count = 0;
  /// The field is `level + per_metre * depth` at a small depth inside the surface.
  float level = 0;
  float per_metre = 1;
  /// Nodes at or below this value are far outside, and may be skipped.
  float lowest = 0;
  /// Allowances for error: around a silhouette, and in front of a reading.
  float silhouette_margin_px = 0;
  float depth_margin_m = 0;
};

/// Lowers each node of row (y, z) that is above `lowest` to how deep it is inside all limits and
/// silhouettes, and behind all readings. `count` is a multiple of 16.
void carve_row(const Carving& carving, int y, int z, int count, float* values);

/// carve_row for `rows` rows that follow each other in `values`, and faster than one by one.
void carve_rows(const Carving& carving, int y, int first_z, int rows, int count, float* values);

}  // namespace telemesh
