#include "telemesh/animation/keypoint_models.h"

namespace telemesh {
namespace {

/// The size of the face's keypoints together. Absent unless three were found.
std::optional<float> face_spread_px(const Keypoints& person, const KeypointModel& model) {
  Eigen::AlignedBox2f box;
  int count = 0;
  for (std::size_t k = 0; k < person.size(); ++k) {
    const std::optional<BodyPoint> point = model.points[k];
    if (person[k].z() <= 0 || !(point == BodyPoint::kNose ||
                                (point >= BodyPoint::kLeftEye && point <= BodyPoint::kRightEar)))
      continue;
    box.extend(person[k].head<2>());
    ++count;
  }
  return count >= 3 ? std::optional(box.diagonal().norm()) : std::nullopt;
}

}  // namespace

std::span<const KeypointModel> keypoint_models() {
  using enum BodyPoint;
  using Points = std::vector<std::optional<BodyPoint>>;
  static const std::array<KeypointModel, 5> models = [] {
    const auto joined = [](Points first, const Points& second) {
      first.insert(first.end(), second.begin(), second.end());
      return first;
    };
    const Points coco = {kNose,         kLeftEye,       kRightEye,  kLeftEar,    kRightEar,
                         kLeftShoulder, kRightShoulder, kLeftElbow, kRightElbow, kLeftWrist,
                         kRightWrist,   kLeftHip,       kRightHip,  kLeftKnee,   kRightKnee,
                         kLeftAnkle,    kRightAnkle};
    const Points body25(kBody25.begin(), kBody25.end());
    Points coco18(body25.begin(), body25.begin() + 19);
    std::erase(coco18, kHipCenter);
    // Their neck is above the shoulders' centre.
    const Points with_neck_and_crown = joined(coco, {std::nullopt, std::nullopt});
    return std::array<KeypointModel, 5>{
        {{"body25", body25},
         {"body25b", joined(with_neck_and_crown, Points(body25.begin() + 19, body25.end()))},
         {"coco17", coco},
         {"coco18", coco18},
         {"halpe26",
          joined(with_neck_and_crown, {kHipCenter, kLeftBigToe, kRightBigToe, kLeftSmallToe,
                                       kRightSmallToe, kLeftHeel, kRightHeel})}}};
  }();
  return models;
}

const KeypointModel* recognize_keypoint_model(std::span<const Keypoints> people) {
  std::vector<const KeypointModel*> fitting;
  for (const KeypointModel& model : keypoint_models()) {
    if (!people.empty() && model.points.size() == people[0].size()) fitting.push_back(&model);
  }
  if (fitting.size() < 2) return fitting.empty() ? nullptr : fitting[0];
  std::array<int, 2> votes{};
  int voters = 0;
  for (const Keypoints& person : people) {
    if (person.size() != people[0].size()) continue;
    const std::array spreads = {face_spread_px(person, *fitting[0]),
                                face_spread_px(person, *fitting[1])};
    if (!spreads[0] || !spreads[1]) continue;
    ++voters;
    for (std::size_t m = 0; m < 2; ++m)
      votes[m] += static_cast<int>(2 * *spreads[m] < *spreads[1 - m]);
  }
  for (std::size_t m = 0; m < 2; ++m) {
    if (2 * votes[m] > voters && votes[m] > 9 * votes[1 - m]) return fitting[m];
  }
  return nullptr;
}

}  // namespace telemesh
