#include "telemesh/studio/virtual_detector.h"

#include <algorithm>
#include <utility>

namespace telemesh {
namespace {

enum class SwappedPart : std::uint8_t { kArms, kLegs, kAll, kNone };

bool is_in_part(BodyPoint point, SwappedPart part) {
  using enum BodyPoint;
  const bool is_arm = point >= kLeftShoulder && point <= kRightHand;
  const bool is_leg = (point >= kLeftHip && point <= kRightFoot) || point >= kLeftBigToe;
  return part == SwappedPart::kAll || (part == SwappedPart::kArms && is_arm) ||
         (part == SwappedPart::kLegs && is_leg);
}

std::vector<Eigen::Vector3f> detect_person(const BodyPoints& body, const Projector& projector,
                                           const DetectorFlaws& flaws, Random random) {
  const auto part = static_cast<SwappedPart>(random.index(3));
  const SwappedPart swapped = random.uniform() < flaws.swap_share ? part : SwappedPart::kNone;
  const auto noise_px_m = static_cast<float>(flaws.noise_mm / 1000 * projector.viewpoint().lens.fx);
  std::vector<Eigen::Vector3f> keypoints;
  for (const BodyPoint point : kBody25) {
    // Drawn whether or not they are used, so that one flaw does not change another.
    const bool is_missed = random.uniform() < flaws.miss_share;
    const float confidence = random.uniform(0.45F, 0.95F);
    Eigen::Vector3f& keypoint = keypoints.emplace_back(0, 0, confidence);
    for (float& error : keypoint.head<2>()) error = random.normal();
    const auto seen =
        projector.project_inside(body[is_in_part(point, swapped) ? opposite_of(point) : point]);
    if (!seen || is_missed) {
      keypoint.setZero();
      continue;
    }
    // The root mean square of 0.654 / confidence is 1.
    keypoint.head<2>() =
        seen->head<2>() + 0.654F / confidence * noise_px_m / seen->z() * keypoint.head<2>();
  }
  return keypoints;
}

}  // namespace

std::vector<std::vector<Eigen::Vector3f>> detect_keypoints(std::span<const BodyPoints> people,
                                                           const Viewpoint& viewpoint,
                                                           const DetectorFlaws& flaws,
                                                           Random random) {
  const Projector projector(viewpoint);
  std::vector<std::vector<Eigen::Vector3f>> found;
  for (const BodyPoints& body : people) {
    std::vector<Eigen::Vector3f> keypoints =
        detect_person(body, projector, flaws, Random(random.next()));
    if (std::ranges::all_of(keypoints, [](const auto& one) { return one.z() == 0; })) continue;
    found.push_back(std::move(keypoints));
    std::swap(found.back(), found[random.index(found.size())]);
  }
  return found;
}

}  // namespace telemesh
