#include "telemesh/face/face_chart.h"

#include <numbers>

namespace telemesh {
namespace {

constexpr float kWholeTurn = 2 * std::numbers::pi_v<float>;

}  // namespace

Eigen::Vector2f chart_place(const Eigen::Vector3f& point) {
  const float aside = point.head<2>().norm();
  const float angle = std::atan2(aside, point.z());
  return aside > 0 ? Eigen::Vector2f(point.head<2>() * angle / aside) : Eigen::Vector2f(angle, 0);
}

Eigen::Vector3f chart_direction(const Eigen::Vector2f& place) {
  const float angle = place.norm();
  const float gain = angle > 0 ? std::sin(angle) / angle : 1;
  return {gain * place.x(), gain * place.y(), std::cos(angle)};
}

float turn_of(const Eigen::Vector2f& place) {
  const float turn = std::atan2(place.y(), place.x()) / kWholeTurn;
  return turn < 0 ? turn + 1 : turn;
}

Eigen::Vector2f heading_of(float turn) {
  return {std::cos(turn * kWholeTurn), std::sin(turn * kWholeTurn)};
}

Eigen::Vector2f chart_uv(const Eigen::Vector2f& place) {
  return {0.5F + place.x() / (2 * kChartReach), 0.5F - place.y() / (2 * kChartReach)};
}

Eigen::Vector2f place_of_cell(int x, int y, int side) {
  return Eigen::Vector2i(2 * x + 1 - side, side - 2 * y - 1).cast<float>() * kChartReach /
         static_cast<float>(side);
}

Raster rasterize_on_chart(const Mesh& mesh, int side) {
  // Further back, neighbouring directions lie far apart on the chart.
  constexpr float kFarthestAngle = 2.2F;
  // The rasteriser keeps the nearest, so the depth is the inverse of the radius.
  Mesh flat;
  std::vector<bool> is_in_front;
  for (const Eigen::Vector3f& point : mesh.positions) {
    const Eigen::Vector2f place = chart_place(point);
    flat.positions.emplace_back(Eigen::Vector3f(place.x(), -place.y(), 1) /
                                std::max(point.norm(), 1e-3F));
    is_in_front.push_back(place.norm() < kFarthestAngle);
  }
  std::vector<std::uint32_t> numbers;
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    if (!std::ranges::all_of(mesh.triangles[t], [&](auto v) { return is_in_front[v]; })) continue;
    flat.triangles.push_back(mesh.triangles[t]);
    numbers.push_back(t);
  }
  Raster raster = rasterize(flat, {Lens::pinhole(side, side, side / (2.0 * kChartReach))});
  for (Fragment& fragment : raster.pixels()) {
    if (fragment.hit()) fragment.triangle = numbers[fragment.triangle];
  }
  return raster;
}

Image<float> radii_of(const Mesh& mesh, const Raster& raster) {
  Image<float> radii(raster.width(), raster.height());
  std::ranges::transform(raster.pixels(), radii.pixels().begin(), [&](const Fragment& fragment) {
    if (!fragment.hit()) return 0.0F;
    return interpolate(mesh.positions, mesh.triangles[fragment.triangle], fragment.weights())
        .norm();
  });
  return radii;
}

FaceOutline FaceOutline::oval(float sideways, float up, float down) {
  FaceOutline outline;
  for (std::size_t n = 0; n < kHeadingCount; ++n) {
    const Eigen::Vector2f heading = nth_heading(n);
    outline.reaches[n] =
        1 / std::hypot(heading.x() / sideways, heading.y() / (heading.y() > 0 ? up : down));
  }
  return outline;
}

FaceOutline FaceOutline::within(const FaceOutline& other) const {
  FaceOutline both;
  for (std::size_t n = 0; n < kHeadingCount; ++n)
    both.reaches[n] = std::min(reaches[n], other.reaches[n]);
  smooth_around(both.reaches, 3);
  return both;
}

void join_rings(const ChartRing& inner, const ChartRing& outer, std::vector<Triangle>& triangles) {
  const auto vertex = [](const ChartRing& ring, std::size_t n) {
    return ring.vertices[n % ring.vertices.size()];
  };
  // Halfway along the next edge.
  const auto next_turn = [](const ChartRing& ring, std::size_t n) {
    if (n == ring.turns.size()) return std::numeric_limits<float>::infinity();
    return (ring.turns[n] + (n + 1 < ring.turns.size() ? ring.turns[n + 1] : ring.turns[0] + 1)) /
           2;
  };
  std::size_t i = inner.vertices.size() == 1 ? 1 : 0;
  std::size_t o = 0;
  while (i < inner.vertices.size() || o < outer.vertices.size()) {
    const Triangle start = {vertex(inner, i), vertex(outer, o), 0};
    const std::uint32_t third =
        next_turn(inner, i) < next_turn(outer, o) ? vertex(inner, ++i) : vertex(outer, ++o);
    triangles.push_back({start[0], start[1], third});
  }
}

ChartDisc::ChartDisc(const FaceOutline& outline, int ring_count, float share)
    : places{Eigen::Vector2f::Zero()}, rim{{0}, {0}} {
  for (int k = 1; k <= ring_count; ++k) {
    ChartRing ring;
    for (int n = 0; n < 6 * k; ++n) {
      ring.vertices.push_back(static_cast<std::uint32_t>(places.size()));
      ring.turns.push_back(static_cast<float>(n) / static_cast<float>(6 * k));
      places.push_back(outline.place_at(
          ring.turns.back(), share * static_cast<float>(k) / static_cast<float>(ring_count)));
    }
    join_rings(rim, ring, triangles);
    rim = std::move(ring);
  }
}

}  // namespace telemesh
