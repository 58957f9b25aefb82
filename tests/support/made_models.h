#pragma once

#include <numbers>
#include <random>

#include "telemesh/animation/model.h"

namespace telemesh {

/// A bumpy torus of `rings` by `sides` vertices, whose quads are split either way at random. It has
/// normals, and texture coordinates with two seams.
inline Model bumpy_torus(std::uint32_t rings, std::uint32_t sides) {
  std::mt19937 random(rings);
  const auto jitter = [&] { return static_cast<float>(random() % 1000) / 3000; };
  const float turn = 2 * std::numbers::pi_v<float>;
  Model model;
  for (std::uint32_t r = 0; r <= rings; ++r) {
    for (std::uint32_t s = 0; s <= sides; ++s) {
      const Eigen::Vector2f counts(static_cast<float>(rings), static_cast<float>(sides));
      model.uvs.values.emplace_back(static_cast<float>(r) / counts.x(),
                                    static_cast<float>(s) / counts.y());
      if (r == rings || s == sides) continue;
      const float u = turn * (static_cast<float>(r) + jitter()) / counts.x();
      const float v = turn * (static_cast<float>(s) + jitter()) / counts.y();
      const Eigen::Vector3f spoke(std::cos(u), 0, std::sin(u));
      const Eigen::Vector3f normal = std::cos(v) * spoke + std::sin(v) * Eigen::Vector3f::UnitY();
      model.positions.emplace_back(spoke +
                                   (0.4F + 0.03F * std::sin(7 * u) * std::cos(5 * v)) * normal);
      model.normals.values.push_back(normal.normalized());
    }
  }
  for (std::uint32_t r = 0; r < rings; ++r) {
    for (std::uint32_t s = 0; s < sides; ++s) {
      constexpr std::array<std::array<std::uint32_t, 2>, 4> kQuad = {
          {{0, 0}, {0, 1}, {1, 1}, {1, 0}}};
      const std::size_t split = random() % 2;
      for (const std::size_t first : {split, split + 2}) {
        Triangle& triangle = model.triangles.emplace_back();
        Triangle& uvs = model.uvs.corners.emplace_back();
        for (std::size_t k = 0; k < 3; ++k) {
          const auto [across, along] = kQuad[(first + k) % 4];
          triangle[k] = (r + across) % rings * sides + (s + along) % sides;
          uvs[k] = (r + across) * (sides + 1) + s + along;
        }
      }
    }
  }
  return model;
}

/// Triangles at random among few vertices, so that some are doubled, flipped or flat, edges have
/// many, and some vertices none. Every attribute is there, at random too.
inline Model triangle_soup(std::uint32_t seed, std::uint32_t vertices, std::uint32_t triangles) {
  std::mt19937 random(seed);
  const auto below = [&](std::size_t count) {
    return static_cast<std::uint32_t>(random() % count);
  };
  const auto share = [&] { return static_cast<float>(below(100'000)) / 99'999; };
  const auto direction = [&] {
    return Eigen::Vector3f{share() - 0.5F, share() - 0.5F, share() - 0.5F};
  };
  const auto draw = [&](std::size_t count) {
    std::vector<Triangle> list(triangles);
    for (Triangle& triangle : list) triangle = {below(count), below(count), below(count)};
    return list;
  };
  Model model;
  for (std::uint32_t v = 0; v < vertices; ++v) {
    model.positions.emplace_back(7 * direction() + Eigen::Vector3f(100, 0, -3));
    model.normals.values.push_back(v % 5 == 0 ? Eigen::Vector3f(-Eigen::Vector3f::Unit(v % 3))
                                              : direction().normalized());
    // Braces fix the order in which the numbers are drawn.
    const Eigen::Vector2f uv{3 * share() - 1, share()};
    const Eigen::Vector4f color{share(), share(), share(), seed % 2 == 0 ? 1 : share()};
    model.uvs.values.push_back(uv);
    model.colors.values.push_back(color);
    const float first = share();
    model.weights.push_back(
        {{static_cast<std::uint16_t>(400 + below(3)), static_cast<std::uint16_t>(below(400)), 0, 0},
         {first, 1 - first, 0, 0}});
  }
  if (triangles == 0) return model;
  model.triangles = draw(vertices);
  if (seed % 3 != 0) model.uvs.corners = draw(vertices);
  if (seed % 4 == 1) model.normals.corners = draw(std::min(vertices, 3U));
  if (seed % 5 == 2) model.colors.corners = draw(vertices);
  model.materials.resize(3);
  for (std::uint32_t t = 0; t < triangles; ++t)
    model.triangle_materials.push_back(static_cast<std::uint16_t>(below(3)));
  return model;
}

}  // namespace telemesh
