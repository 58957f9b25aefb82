#pragma once

#include <array>
#include <span>
#include <vector>

#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/rasterizer.h"

// A face's own frame has its origin in the middle of the head, +Y up and +Z forward. Seen from
// there a face hides none of itself, so it is a radius for each direction. The chart lays the
// directions flat: a place on it points to the direction's side, and is as long as its angle to +Z.

namespace telemesh {

/// The chart is a square of twice this many radians.
inline constexpr float kChartReach = 1.45F;

/// Where the tip of an ordinary nose is, in a face's frame.
inline Eigen::Vector3f ordinary_nose_tip() { return {0, -0.015F, 0.1F}; }

Eigen::Vector2f chart_place(const Eigen::Vector3f& point);
Eigen::Vector3f chart_direction(const Eigen::Vector2f& place);

/// Counter-clockwise from +X, from 0 to 1.
float turn_of(const Eigen::Vector2f& place);
Eigen::Vector2f heading_of(float turn);

/// In an image of the chart, as texture coordinates.
Eigen::Vector2f chart_uv(const Eigen::Vector2f& place);
Eigen::Vector2f place_of_cell(int x, int y, int side);

/// Interpolates `value(pixel)` in an image of the chart.
template <typename Pixel, typename Value>
auto sample_chart(const Image<Pixel>& image, const Eigen::Vector2f& place, Value value) {
  const Eigen::Vector2f at = chart_uv(place) * static_cast<float>(image.width());
  return sample_bilinear(image, at.x() - 0.5F, at.y() - 0.5F, value);
}

template <typename Pixel>
Pixel sample_chart(const Image<Pixel>& image, const Eigen::Vector2f& place) {
  return sample_chart(image, place, [](const Pixel& value) { return value; });
}

/// The outermost surface in each direction.
Raster rasterize_on_chart(const Mesh& mesh, int side);

/// The radius of each pixel of such a raster, or 0.
Image<float> radii_of(const Mesh& mesh, const Raster& raster);

/// A value for each heading on the chart, evenly spaced.
inline constexpr std::size_t kHeadingCount = 72;
template <typename Value>
using ByHeading = std::array<Value, kHeadingCount>;

inline Eigen::Vector2f nth_heading(std::size_t n) {
  return heading_of(static_cast<float>(n) / kHeadingCount);
}

template <typename Value>
Value at_turn(const ByHeading<Value>& values, float turn) {
  const float at = turn * kHeadingCount;
  const auto n = static_cast<std::size_t>(at);
  const float share = at - static_cast<float>(n);
  return (1 - share) * values[n % kHeadingCount] + share * values[(n + 1) % kHeadingCount];
}

/// Each pass mixes a value with its two neighbours.
template <typename Value>
void smooth_around(ByHeading<Value>& values, int passes) {
  for (int pass = 0; pass < passes; ++pass) {
    const ByHeading<Value> before = values;
    for (std::size_t n = 0; n < kHeadingCount; ++n) {
      values[n] = (before[(n + kHeadingCount - 1) % kHeadingCount] + before[n] +
                   before[(n + 1) % kHeadingCount]) /
                  3;
    }
  }
}

/// The rim of a face on the chart.
struct FaceOutline {
  ByHeading<float> reaches{};

  static FaceOutline oval(float sideways, float up, float down);

  /// 0 in the middle, and 1 on the rim.
  [[nodiscard]] float share_at(const Eigen::Vector2f& place) const {
    return place.norm() / at_turn(reaches, turn_of(place));
  }
  [[nodiscard]] Eigen::Vector2f place_at(float turn, float share) const {
    return share * at_turn(reaches, turn) * heading_of(turn);
  }
  /// What both enclose, with its corners rounded.
  [[nodiscard]] FaceOutline within(const FaceOutline& other) const;
};

/// Vertices around the chart's middle, counter-clockwise, with turns that do not fall.
struct ChartRing {
  std::vector<std::uint32_t> vertices;
  std::vector<float> turns;
};

/// Fills the strip between two rings with triangles.
void join_rings(const ChartRing& inner, const ChartRing& outer, std::vector<Triangle>& triangles);

/// Triangles of about one size that fill an outline.
struct ChartDisc {
  std::vector<Eigen::Vector2f> places;
  std::vector<Triangle> triangles;
  ChartRing rim;

  /// Its rim is at `share` of the outline.
  ChartDisc(const FaceOutline& outline, int ring_count, float share = 1);
};

}  // namespace telemesh
