#include "telemesh/face/face_landmarks.h"

#include <map>

#include "telemesh/face/face_chart.h"

namespace telemesh {
namespace {

/// The foremost z on the middle plane, for each millimetre of height.
using FaceProfile = std::map<int, float>;

FaceProfile profile_of(const Mesh& head) {
  // Off the plane on which a symmetric mesh has its edges.
  constexpr float kPlaneX = 1e-4F;
  FaceProfile profile;
  for (const Triangle& triangle : head.triangles) {
    std::array<Eigen::Vector3f, 2> ends;
    std::size_t count = 0;
    for (std::size_t c = 0; c < 3; ++c) {
      const Eigen::Vector3f& a = head.positions[triangle[c]];
      const Eigen::Vector3f& b = head.positions[triangle[(c + 1) % 3]];
      if ((a.x() < kPlaneX) != (b.x() < kPlaneX))
        ends[count++] = a + (b - a) * (kPlaneX - a.x()) / (b.x() - a.x());
    }
    if (count != 2) continue;
    if (ends[0].y() > ends[1].y()) std::swap(ends[0], ends[1]);
    const auto millimetre = [](float y) { return floor_to_int(1000 * std::clamp(y, -0.2F, 0.2F)); };
    for (int mm = millimetre(ends[0].y()) + 1; mm <= millimetre(ends[1].y()); ++mm) {
      const float z =
          std::lerp(ends[0].z(), ends[1].z(),
                    (static_cast<float>(mm) / 1000 - ends[0].y()) / (ends[1].y() - ends[0].y()));
      float& foremost = profile.try_emplace(mm, z).first->second;
      foremost = std::max(foremost, z);
    }
  }
  return profile;
}

/// The point between two heights that is furthest along `way`, and not behind `hindmost_z`.
std::optional<Eigen::Vector3f> extreme_of(const FaceProfile& profile, float low, float high,
                                          const Eigen::Vector3f& way, float hindmost_z = 0) {
  std::optional<Eigen::Vector3f> best;
  for (const auto& [mm, z] : profile) {
    const Eigen::Vector3f point(0, static_cast<float>(mm) / 1000, z);
    if (point.y() < low || point.y() > high || z < hindmost_z) continue;
    if (!best || way.dot(point - *best) > 0) best = point;
  }
  return best;
}

}  // namespace

float FaceLandmarks::reach_down() const { return chart_place(chin).norm() + 0.09F; }

std::optional<FaceLandmarks> find_landmarks(const Mesh& head) {
  const FaceProfile profile = profile_of(head);
  const float about_y = ordinary_nose_tip().y();
  const auto tip = extreme_of(profile, about_y - 0.015F, about_y + 0.015F, {0, 0, 1});
  if (!tip) return std::nullopt;
  const auto brow = extreme_of(profile, tip->y() + 0.055F, tip->y() + 0.065F, {0, 1, 0});
  if (!brow) return std::nullopt;
  // The deepest point under the line from the tip to the brow.
  const Eigen::Vector3f under = Eigen::Vector3f::UnitX().cross(*tip - *brow).normalized();
  auto nasion = extreme_of(profile, tip->y() + 0.028F, tip->y() + 0.052F, under);
  const bool has_bridge = nasion && under.dot(*nasion - *tip) >= 0.001F;
  if (!has_bridge) nasion = extreme_of(profile, tip->y(), tip->y() + 0.04F, {0, 1, 0});
  const auto chin =
      extreme_of(profile, tip->y() - 0.1F, tip->y() - 0.04F, {0, -1, 1}, tip->z() - 0.065F);
  if (!nasion || !chin) return std::nullopt;
  return FaceLandmarks{*nasion, *tip, *chin, has_bridge};
}

}  // namespace telemesh
