#include "telemesh/studio/figure.h"

#include <array>
#include <vector>

#include "telemesh/studio/figure_clothes.h"
#include "telemesh/studio/figure_hands.h"
#include "telemesh/studio/figure_head.h"
#include "telemesh/studio/figure_plaid.h"
#include "telemesh/studio/figure_shoes.h"
#include "telemesh/studio/sculpting.h"
#include "telemesh/studio/sculpture_meshing.h"

namespace telemesh {
namespace {

struct FigurePart {
  float (*distance)(const Eigen::Vector3f&);
  Paint (*paint)(const Eigen::Vector3f&);
  /// Around the part's left half.
  Eigen::AlignedBox3f bounds;
};

template <Eigen::Vector3f (*Color)(const Eigen::Vector3f&)>
Paint plain_paint(const Eigen::Vector3f& point) {
  return {Color(point)};
}

const std::array<FigurePart, 5>& figure_parts() {
  using Corner = Eigen::Vector3f;
  static const std::array<FigurePart, 5> parts = {
      {{head_distance, plain_paint<head_color>, {Corner(0, 1.44, -0.12), Corner(0.1, 1.78, 0.13)}},
       {shirt_distance, shirt_paint, {Corner(0, 0.87, -0.14), Corner(0.51, 1.54, 0.14)}},
       {hand_distance, plain_paint<hand_color>, {Corner(0.4, 0.86, -0.08), Corner(0.7, 1.2, 0.07)}},
       {jeans_distance,
        plain_paint<jeans_color>,
        {Corner(0, 0.07, -0.12), Corner(0.19, 0.96, 0.11)}},
       {shoe_distance,
        plain_paint<shoe_color>,
        {Corner(0.06, 0, -0.09), Corner(0.18, 0.13, 0.2)}}}};
  return parts;
}

struct NearestPart {
  const FigurePart* part;
  float distance_m;
};

NearestPart nearest_part(const Eigen::Vector3f& point) {
  // From further than this, the distance to a part's box is good enough, and far cheaper.
  constexpr float kNearM = 0.035F;
  const Eigen::Vector3f left(std::abs(point.x()), point.y(), point.z());
  NearestPart nearest = {figure_parts().data(), 1};
  for (const FigurePart& part : figure_parts()) {
    const float to_box = part.bounds.exteriorDistance(left);
    const float distance_m = to_box > kNearM ? to_box : part.distance(point);
    if (distance_m < nearest.distance_m) nearest = {&part, distance_m};
  }
  return nearest;
}

/// Rises with slope 0 before `from`, and with slope 1 after `to`.
float soft_hinge(float from, float to, float value) {
  return square(std::clamp(value, from, to) - from) / (2 * (to - from)) +
         std::max(value - to, 0.0F);
}

/// Crowds the nodes to 0.4 of their spacing in the head, and to about half in the hands.
Eigen::Vector3f crowd_head_and_hands(const Eigen::Vector3f& node) {
  const float head = 1 - 0.6F * ramp(1.42F, 1.6F, node.y());
  const float hand = 1 - 0.5F * ramp(0.42F, 0.62F, std::abs(node.x()));
  const float x = std::abs(node.x()) - 0.45F * soft_hinge(0.5F, 0.6F, std::abs(node.x()));
  return {head * std::copysign(x, node.x()), node.y() - 0.65F * soft_hinge(1.42F, 1.54F, node.y()),
          head * hand * node.z()};
}

}  // namespace

Mesh sculpt_figure() {
  const auto distance = [](const Eigen::Vector3f& point) { return nearest_part(point).distance_m; };
  const auto paint = [](const Eigen::Vector3f& point) {
    return nearest_part(point).part->paint(point);
  };
  const auto crowd = [](const Eigen::Vector3f& node) { return crowd_head_and_hands(node); };
  const Grid grid = {{225, 312, 90}, Eigen::Vector3f::Constant(0.0075F), {-112, -2, -43}};
  Mesh mesh = mesh_sculpture({distance, paint, crowd}, grid);

  std::vector<ShirtPanel> panels(mesh.positions.size());
  for (std::size_t v = 0; v < panels.size(); ++v) {
    panels[v] = static_cast<ShirtPanel>(paint(mesh.positions[v]).region);
  }
  dress_in_plaid(panels, mesh);
  return mesh;
}

}  // namespace telemesh
