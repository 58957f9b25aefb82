#include "telemesh/vision/box_structure.h"

#include <fmt/format.h>

namespace telemesh {

std::array<Eigen::AlignedBox3f, 4> structure_boxes() {
  constexpr float kHeightM = 0.41F;
  constexpr float kNear = 0.33F / 2;
  constexpr float kFar = 0.56F - kNear;
  const auto box = [](float level, float left, float right, float back, float front) {
    return Eigen::AlignedBox3f(Eigen::Vector3f(-left, level * kHeightM, -back),
                               Eigen::Vector3f(right, (level + 1) * kHeightM, front));
  };
  return {box(0, kNear, kFar, kNear, kNear), box(1, kNear, kNear, kNear, kFar),
          box(2, kFar, kNear, kNear, kNear), box(3, kNear, kNear, kNear, kFar)};
}

Mesh box_structure_mesh() {
  // Bits 0, 1 and 2 of a corner's number say whether it is at the upper end of x, y and z.
  constexpr std::array<std::array<int, 4>, 6> kFaces = {
      {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}};
  Mesh mesh;
  for (const Eigen::AlignedBox3f& box : structure_boxes()) {
    for (const std::array<int, 4>& face : kFaces) {
      const auto first = static_cast<std::uint32_t>(mesh.positions.size());
      for (const int corner : face) {
        mesh.positions.push_back(box.corner(static_cast<Eigen::AlignedBox3f::CornerType>(corner)));
      }
      mesh.triangles.push_back({first, first + 1, first + 2});
      mesh.triangles.push_back({first, first + 2, first + 3});
    }
  }
  return mesh;
}

std::array<Eigen::Vector3f, 4> BoxMarker::corners(float side_m) const {
  const Eigen::Vector3f across = right * side_m / 2;
  const Eigen::Vector3f up = Eigen::Vector3f::UnitY() * side_m / 2;
  return {center - across + up, center + across + up, center + across - up, center - across - up};
}

std::vector<BoxMarker> box_markers() {
  const std::array<Eigen::AlignedBox3f, 4> boxes = structure_boxes();
  const Eigen::Vector3f up = Eigen::Vector3f::UnitY();
  std::vector<BoxMarker> markers;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    const Eigen::Vector3f half = boxes[box].sizes() / 2;
    Eigen::Vector3f outward = Eigen::Vector3f::UnitZ();
    for (std::size_t side = 0; side < kBoxSideNames.size(); ++side) {
      const Eigen::Vector3f right = up.cross(outward);
      const Eigen::Vector3f middle = boxes[box].center() + outward.cwiseProduct(half);
      const Eigen::Vector3f to_top_left =
          (up - right).cwiseProduct(half - Eigen::Vector3f::Constant(kMarkerPaperM / 2));
      for (const float sign : {1.0F, -1.0F}) {
        const int number = static_cast<int>(markers.size()) + 1;
        markers.push_back({fmt::format("TM{:02}", number), number, box, side, sign > 0,
                           middle + sign * to_top_left, right});
      }
      outward = right;
    }
  }
  return markers;
}

}  // namespace telemesh
