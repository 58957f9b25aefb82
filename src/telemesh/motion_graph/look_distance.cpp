#include "telemesh/motion_graph/look_distance.h"

namespace telemesh {

namespace {

template <typename Value>
std::vector<Value> look_samples(const std::vector<Value>& values) {
  constexpr std::size_t kMostSamples = 8000;
  const std::size_t count = std::min(values.size(), kMostSamples);
  std::vector<Value> samples(count);
  for (std::size_t i = 0; i < count; ++i) samples[i] = values[i * values.size() / count];
  return samples;
}

}  // namespace

Look::Look(const Mesh& mesh)
    : points_(look_samples(mesh.positions)),
      normals_(look_samples(vertex_normals(mesh))),
      colors_(look_samples(mesh.colors)) {}

LookDistance Look::one_way(const Look& other, const Eigen::Isometry3f& own_from_other) const {
  constexpr float kSpacingM = 0.02F;
  const std::span<const Eigen::Vector3f> points = other.points_.points();
  LookDistance sum;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Eigen::Vector3f point = own_from_other * points[i];
    const auto [near, distance] = points_.nearest(point);
    // Between the samples, the surface goes on at right angles to their normals.
    sum.surface_m += std::max(std::abs(normals_[near].dot(point - points_.points()[near])),
                              distance - kSpacingM);
    if (!colors_.empty() && !other.colors_.empty())
      sum.color += (to_vector(colors_[near]) - to_vector(other.colors_[i])).cwiseAbs().mean() / 255;
  }
  const auto count = static_cast<float>(points.size());
  return {sum.surface_m / count, sum.color / count};
}

LookDistance Look::distance_to(const Look& other, const Eigen::Isometry3f& own_from_other) const {
  const LookDistance there = one_way(other, own_from_other);
  const LookDistance back = other.one_way(*this, own_from_other.inverse());
  return {(there.surface_m + back.surface_m) / 2, (there.color + back.color) / 2};
}

}  // namespace telemesh
