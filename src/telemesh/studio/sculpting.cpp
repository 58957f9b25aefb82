#include "telemesh/studio/sculpting.h"

#include <cstdint>

#include "telemesh/geometry/image.h"

namespace telemesh {
namespace {

float lattice_value(int x, int y, int z) {
  std::uint32_t bits = static_cast<std::uint32_t>(x) * 0x8DA6B343U +
                       static_cast<std::uint32_t>(y) * 0xD8163841U +
                       static_cast<std::uint32_t>(z) * 0xCB1AB31FU;
  bits = (bits ^ (bits >> 15)) * 0x2C1B3C6DU;
  return static_cast<float>(static_cast<int>(bits >> 16)) / 32768 - 1;
}

template <typename Measure>
Profile profile_of(std::initializer_list<Loft::Section> sections, Measure measure) {
  std::vector<std::array<float, 2>> points;
  for (const Loft::Section& section : sections) points.push_back({section.y, measure(section)});
  return Profile(points);
}

}  // namespace

float smooth_noise(float x, float y, float z) {
  const int i = floor_to_int(x);
  const int j = floor_to_int(y);
  const int k = floor_to_int(z);
  const float tx = ramp(0, 1, x - static_cast<float>(i));
  const float ty = ramp(0, 1, y - static_cast<float>(j));
  const float tz = ramp(0, 1, z - static_cast<float>(k));
  const auto row = [&](int dj, int dk) {
    return (1 - tx) * lattice_value(i, j + dj, k + dk) + tx * lattice_value(i + 1, j + dj, k + dk);
  };
  return (1 - tz) * ((1 - ty) * row(0, 0) + ty * row(1, 0)) +
         tz * ((1 - ty) * row(0, 1) + ty * row(1, 1));
}

Profile::Profile(const std::vector<std::array<float, 2>>& points)
    : first_(points.front()[0]), steps_per_unit_(kSteps / (points.back()[0] - first_)) {
  const auto slope_at = [&](std::size_t i) {
    const auto& before = points[i > 0 ? i - 1 : i];
    const auto& after = points[std::min(i + 1, points.size() - 1)];
    return (after[1] - before[1]) / (after[0] - before[0]);
  };
  std::size_t i = 0;
  for (std::size_t step = 0; step < values_.size(); ++step) {
    const float x = first_ + static_cast<float>(step) / steps_per_unit_;
    while (i + 2 < points.size() && x > points[i + 1][0]) ++i;
    const float span = points[i + 1][0] - points[i][0];
    const float t = (x - points[i][0]) / span;
    values_[step] = std::lerp(points[i][1], points[i + 1][1], ramp(0, 1, t)) +
                    span * t * (1 - t) * ((1 - t) * slope_at(i) - t * slope_at(i + 1));
  }
}

Loft::Loft(float squareness, std::initializer_list<Section> sections)
    : squareness_(squareness),
      half_width_(profile_of(sections, [](const Section& s) { return s.half_width; })),
      half_depth_(profile_of(sections, [](const Section& s) { return (s.front - s.back) / 2; })),
      center_x_(profile_of(sections, [](const Section& s) { return s.center_x; })),
      center_z_(profile_of(sections, [](const Section& s) { return (s.front + s.back) / 2; })) {}

float Loft::distance(const Eigen::Vector3f& point) const {
  const Eigen::Vector2f width = half_width_.with_slope(point.y());
  const Eigen::Vector2f depth = half_depth_.with_slope(point.y());
  const Eigen::Vector2f center_z = center_z_.with_slope(point.y());
  const float u = (point.x() - center_x_(point.y())) / width[0];
  const float v = (point.z() - center_z[0]) / depth[0];
  const float level = std::sqrt(u * u + v * v);
  if (level < 1e-4F) return -std::min(width[0], depth[0]);
  const float along_x = u / level / width[0];
  const float along_z = v / level / depth[0];
  const float along_y =
      (along_x * u * width[1] + along_z * v * depth[1]) / level + along_z * center_z[1];
  const float bulge = 1 - squareness_ * square(2 * u * v / (level * level));
  return (level * bulge - 1) / std::sqrt(square(along_x) + square(along_y) + square(along_z));
}

}  // namespace telemesh
