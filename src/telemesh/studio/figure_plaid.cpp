#include "telemesh/studio/figure_plaid.h"

#include <memory>
#include <numbers>

#include "telemesh/studio/figure_rig.h"
#include "telemesh/studio/sculpting.h"

namespace telemesh {
namespace {

constexpr float kPlaidRepeatM = 0.085F;

/// The colour of the thread at a share of the way across one repeat. No stripe is thinner than two
/// pixels of the studio's colour cameras, which would make it flicker.
Eigen::Vector3f thread_color(float share) {
  const auto stripe = [&](float center, float half_width) {
    return ramp(0.018F, -0.018F, std::abs(share - center) - half_width);
  };
  Eigen::Vector3f color(204, 62, 52);
  coat(color, {40, 48, 76}, stripe(0.3F, 0.2F));
  coat(color, {244, 222, 186}, stripe(0.8F, 0.035F));
  return color;
}

ColorImage weave_plaid() {
  constexpr int kSide = 128;
  const auto thread = [](int texel) {
    return thread_color((static_cast<float>(texel) + 0.5F) / kSide);
  };
  ColorImage cloth(kSide, kSide);
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) cloth(x, y) = to_rgb((thread(x) + thread(y)) / 2);
  }
  return cloth;
}

/// Where a point lies on a panel that is laid flat, in metres. The body is cut open at its front,
/// where the T-shirt shows, and a sleeve along its underside.
Eigen::Vector2f flatten(ShirtPanel panel, const Eigen::Vector3f& point) {
  if (panel == ShirtPanel::kSleeve) {
    const Eigen::Vector3f arm = arm_coordinates(point);
    return {2 * kPlaidRepeatM / std::numbers::pi_v<float> * std::atan2(arm.z(), arm.x()), arm.y()};
  }
  if (panel == ShirtPanel::kYoke) {
    return {std::abs(point.x()), 0.11F * std::atan2(point.z() + 0.02F, point.y() - 1.34F)};
  }
  return {0.148F * std::atan2(0.8F * std::abs(point.x()), -point.z()) + 0.3F * kPlaidRepeatM,
          point.y()};
}

}  // namespace

void dress_in_plaid(std::span<const ShirtPanel> panel_of_vertex, Mesh& mesh) {
  mesh.materials = {{.name = "painted", .texture = nullptr},
                    {.name = "plaid", .texture = std::make_shared<ColorImage>(weave_plaid())}};
  mesh.triangle_materials.assign(mesh.triangles.size(), 0);
  const Eigen::Vector2f zero = Eigen::Vector2f::Zero();
  mesh.uvs.assign(mesh.triangles.size(), {zero, zero, zero});
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Triangle& corners = mesh.triangles[t];
    const ShirtPanel panel = std::max(
        {panel_of_vertex[corners[0]], panel_of_vertex[corners[1]], panel_of_vertex[corners[2]]});
    if (panel == ShirtPanel::kNone) continue;
    mesh.triangle_materials[t] = 1;
    TriangleUvs& uvs = mesh.uvs[t];
    for (std::size_t i = 0; i < 3; ++i) {
      uvs[i] = flatten(panel, mesh.positions[corners[i]]) / kPlaidRepeatM;
      // A whole number of repeats goes around a sleeve, so this closes its cut.
      uvs[i].x() -= std::round(uvs[i].x() - uvs[0].x());
    }
  }
}

}  // namespace telemesh
