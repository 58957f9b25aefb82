#include "telemesh/motion_graph/triangulation.h"

#include <set>

#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

/// The longest gap that is filled, and the shortest stay that is taken for a person's.
constexpr double kMomentS = 0.25;

/// A point in a gap lies on the line between its neighbours in time, and is half as sure as they.
std::size_t fill_short_gaps(std::map<int, FoundBody>& bodies, int longest_gap) {
  std::size_t filled = 0;
  for (std::size_t p = 0; p < kBodyPointCount; ++p) {
    std::optional<int> last;
    for (const auto& [number, body] : bodies) {
      if (body[p].confidence == 0) continue;
      const int first = std::exchange(last, number).value_or(number);
      if (number - first - 1 > longest_gap) continue;
      const FoundPoint before = bodies.at(first)[p];
      for (int n = first + 1; n < number; ++n) {
        const float share = static_cast<float>(n - first) / static_cast<float>(number - first);
        bodies[n][p] = {before.position + share * (body[p].position - before.position),
                        std::min(before.confidence, body[p].confidence) / 2};
        filled += p < kTableJointCount ? 1 : 0;
      }
    }
  }
  return filled;
}

TrackedBody table_body_of(FoundBody found, int person) {
  using enum BodyPoint;
  // Unless it was found itself.
  const auto put_between = [&](BodyPoint point, BodyPoint a, BodyPoint b) {
    const FoundPoint& first = found[index_of(a)];
    const FoundPoint& second = found[index_of(b)];
    if (found[index_of(point)].confidence > 0) return;
    found[index_of(point)] = {(first.position + second.position) / 2,
                              std::min(first.confidence, second.confidence)};
  };
  put_between(kHead, kLeftEar, kRightEar);
  put_between(kHead, kLeftEar, kRightEye);
  put_between(kHead, kLeftEye, kRightEar);
  put_between(kShoulderCenter, kLeftShoulder, kRightShoulder);
  put_between(kHipCenter, kLeftHip, kRightHip);
  put_between(kSpine, kShoulderCenter, kHipCenter);
  put_between(kLeftFoot, kLeftBigToe, kLeftSmallToe);
  put_between(kRightFoot, kRightBigToe, kRightSmallToe);
  TrackedBody body;
  body.person = person;
  for (std::size_t p = 0; p < kTableJointCount; ++p) {
    body.points[p] = found[p].position;
    body.confidence[p] = found[p].confidence;
  }
  return body;
}

}  // namespace

Triangulator::Triangulator(std::vector<Viewpoint> cameras, const KeypointModel& model,
                           const TriangulationOptions& options)
    : cameras_(std::move(cameras)),
      projectors_(cameras_.begin(), cameras_.end()),
      model_(&model),
      options_(options),
      follower_(options.is_robust),
      busy_frames_(cameras_.size()) {}

void Triangulator::add_frame(int number, std::span<const std::vector<Keypoints>> people) {
  std::vector<Sighting> sightings;
  const auto busy = std::ranges::count_if(people, [](const auto& found) { return !found.empty(); });
  for (std::size_t k = 0; k < cameras_.size(); ++k) {
    busy_frames_[k] += people[k].empty() || busy < 2 ? 0 : 1;
    for (const Keypoints& keypoints : people[k])
      sightings.emplace_back(k, cameras_[k], keypoints, *model_, options_.least_confidence);
  }
  for (const SightedPerson& person :
       follower_.add_frame(std::move(sightings), number / options_.frames_per_second)) {
    Life& life = lives_[person.number];
    life.bodies[number] = person.body;
    life.sightings.push_back(person.sightings.size());
    if (person.sightings.size() > 2 || busy == 2) life.confirmed_frames.insert(number);
    life.swaps += static_cast<std::size_t>(person.swaps);
    life.errors_px.resize(cameras_.size());
    for (const Sighting& sighting : person.sightings) {
      std::vector<float> errors;
      for (std::size_t p = 0; p < kBodyPointCount; ++p) {
        if (sighting.rays[p].confidence == 0 || person.body[p].confidence == 0) continue;
        if (const auto pixel = projectors_[sighting.camera].project(person.body[p].position))
          errors.push_back((pixel->head<2>() - sighting.rays[p].pixel).norm());
      }
      if (!errors.empty()) life.errors_px[sighting.camera][number] = median(std::move(errors));
    }
  }
}

double Triangulator::Life::camera_count() const {
  return static_cast<double>(quantile(sightings, 0.9));
}

std::vector<const Triangulator::Life*> Triangulator::performers() const {
  constexpr double kLeastShareOfCameras = 0.6;
  std::size_t longest = 0;
  for (const auto& [number, life] : lives_) longest = std::max(longest, life.bodies.size());
  const double shortest =
      std::min(kMomentS * options_.frames_per_second, static_cast<double>(longest) / 2);
  std::vector<const Life*> kept;
  double most_cameras = 0;
  for (const auto& [number, life] : lives_) {
    if (static_cast<double>(life.bodies.size()) < shortest) continue;
    kept.push_back(&life);
    most_cameras = std::max(most_cameras, life.camera_count());
  }
  if (!options_.keeps_bystanders)
    std::erase_if(kept, [&](const Life* life) {
      return life->camera_count() < kLeastShareOfCameras * most_cameras;
    });
  return kept;
}

Triangulation Triangulator::finish() const {
  const std::vector<const Life*> kept = performers();
  Triangulation result;
  result.bystanders = lives_.size() - kept.size();
  std::map<int, std::vector<TrackedBody>> by_frame;
  for (std::size_t person = 0; person < kept.size(); ++person) {
    std::map<int, FoundBody> bodies = kept[person]->bodies;
    result.swaps += kept[person]->swaps;
    if (options_.is_robust)
      result.filled +=
          fill_short_gaps(bodies, static_cast<int>(kMomentS * options_.frames_per_second));
    for (const auto& [number, body] : bodies)
      by_frame[number].push_back(table_body_of(body, static_cast<int>(person)));
  }
  for (auto& [number, bodies] : by_frame)
    result.frames.push_back(
        {number, std::llround(1e6 * number / options_.frames_per_second), std::move(bodies)});
  for (std::size_t k = 0; k < cameras_.size(); ++k) {
    std::set<int> used;
    std::set<int> confirmed;
    std::vector<float> errors;
    for (const Life* life : kept) {
      for (const auto& [number, error] : life->errors_px[k]) {
        used.insert(number);
        if (life->confirmed_frames.contains(number)) confirmed.insert(number);
        errors.push_back(error);
      }
    }
    result.cameras.push_back({busy_frames_[k], used.size(),
                              errors.empty() ? std::nullopt : std::optional(median(errors)),
                              confirmed.size()});
  }
  return result;
}

}  // namespace telemesh
