#pragma once

#include <array>
#include <cstdint>

/// Vector kernels on rows of depth images. Depths are in metres, and 0 is no reading.
namespace telemesh {

/// Stands for a depth beyond everything.
inline constexpr float kEndlessM = 1e6F;

/// Two neighbouring readings are of one surface if they differ by at most
/// `per_metre * depth + noise_m`.
struct JumpLimit {
  float per_metre = 0;
  float noise_m = 0;
};

/// A strip of an image, `side` rows high, to be merged in squares.
struct MergeStrip {
  const std::uint16_t* depth = nullptr;
  const std::uint8_t* mask = nullptr;
  /// Pixels from one row to the next.
  int stride = 0;
  int side = 1;
  int squares = 0;
  /// A reading is `unit_m * value + offset_m`.
  float unit_m = 0;
  float offset_m = 0;
  /// What a pixel without a reading counts as in `nearest_m`.
  float no_reading_m = 0;
  JumpLimit jump;
};

struct MergedRow {
  /// The mean of the masked readings, if three quarters of the square have one and they are of one
  /// surface; else 0.
  float* depth_m = nullptr;
  /// The share of the square that is masked.
  float* coverage = nullptr;
  /// The nearest reading, masked or not.
  float* nearest_m = nullptr;
};

/// `scratch` holds 9 floats for each column of the strip.
void merge_squares(const MergeStrip& strip, float* scratch, const MergedRow& out);

// The rest read the eight neighbours of each of `count` pixels, in images whose rows are `stride`
// floats apart.

/// Averages each reading with those pairs of opposite neighbours that are both of its surface.
/// Pairs leave a sloping plane where it is, even at its edge.
void smooth_depth_row(const float* depth_m, int stride, int count, JumpLimit jump, float* out_m);

struct OrientRow {
  /// The points come from this, and their normals from `smooth_m`.
  const float* depth_m = nullptr;
  const float* smooth_m = nullptr;
  int stride = 0;
  const float* ray_x = nullptr;
  const float* ray_y = nullptr;
  int ray_stride = 0;
  int count = 0;
  JumpLimit jump;
  /// Three rows of four.
  std::array<float, 12> world_from_camera{};
};

/// Writes seven rows of `count` floats: world position, world normal, and the cosine between the
/// normal and the line of sight. The normal is the mean of the up to four triangles around the
/// pixel, by area, and faces the camera. The cosine is 0 for a pixel that is in no triangle.
void orient_row(const OrientRow& row, float* out);

/// What carving needs to know of each pixel.
struct OutlineRow {
  /// Signed distance to the silhouette's edge, positive inside, from the coverage under a 5 by 5
  /// tent. It goes no further than kOutlineReachPx.
  float* edge_px = nullptr;
  /// Outside the silhouette, the nearest reading around the pixel, negated. Inside, that reading,
  /// or 0 beside the edge or a hole, where it may be a flying pixel.
  float* sight_m = nullptr;
};

inline constexpr float kOutlineReachPx = 2.5F;

/// This one reads two pixels to each side.
void outline_row(const float* coverage, const float* nearest_m, int stride, int count,
                 const OutlineRow& out);

}  // namespace telemesh
