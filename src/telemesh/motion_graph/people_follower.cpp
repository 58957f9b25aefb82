#include "telemesh/motion_graph/people_follower.h"

#include <map>

#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

/// A sighting whose rays pass further from a body is someone else's.
constexpr float kSamePersonM = 0.1F;
constexpr double kLongestAbsenceS = 2;

/// For each camera that has one within reach, the distance and the index of the nearest sighting.
std::map<std::size_t, std::pair<float, std::size_t>> nearest_sightings(
    std::span<const Sighting> sightings, const FoundBody& body, float reach_m) {
  std::map<std::size_t, std::pair<float, std::size_t>> nearest;
  for (std::size_t s = 0; s < sightings.size(); ++s) {
    const std::pair own(sightings[s].distance_to(body), s);
    if (!(own.first < reach_m)) continue;
    auto& best = nearest.try_emplace(sightings[s].camera, own).first->second;
    best = std::min(best, own);
  }
  return nearest;
}

float bodies_apart_m(const FoundBody& a, const FoundBody& b) {
  std::vector<float> distances;
  for (std::size_t p = 0; p < kBodyPointCount; ++p) {
    if (a[p].confidence > 0 && b[p].confidence > 0)
      distances.push_back((a[p].position - b[p].position).norm());
  }
  return distances.empty() ? std::numeric_limits<float>::infinity() : median(std::move(distances));
}

/// The body of the two sightings that the most cameras agree with.
std::optional<FoundBody> likeliest_newcomer(std::span<const Sighting> free) {
  // In a rig of many cameras, one good pair is soon found.
  constexpr std::size_t kMostPartners = 12;
  std::optional<FoundBody> best;
  float most = 0;
  for (std::size_t a = 0; a < free.size(); ++a) {
    for (std::size_t b = a + 1; b < free.size(); b += 1 + free.size() / (2 * kMostPartners)) {
      if (free[a].camera == free[b].camera) continue;
      const FoundBody body = intersect_sightings(std::array{free[a], free[b]}, true);
      const auto agreeing = nearest_sightings(free, body, kSamePersonM);
      float support = 0;
      for (const auto& [camera, nearest] : agreeing) support += 2 - nearest.first / kSamePersonM;
      if (agreeing.size() < 2 || support <= most) continue;
      most = support;
      best = body;
    }
  }
  return best;
}

}  // namespace

std::optional<SightedPerson> PeopleFollower::gather(const FoundBody& expected, float reach_m,
                                                    std::vector<Sighting>& free) const {
  SightedPerson person = {.body = expected, .sightings = {}};
  std::vector<std::size_t> taken;
  // First by where they were expected, and then by where those sightings put them.
  for (const float within_m : {reach_m, kSamePersonM}) {
    person.sightings.clear();
    person.swaps = 0;
    taken.clear();
    for (const auto& [camera, nearest] : nearest_sightings(free, person.body, within_m)) {
      taken.push_back(nearest.second);
      Sighting& sighting = person.sightings.emplace_back(free[nearest.second]);
      if (is_robust_) person.swaps += static_cast<int>(sighting.mend_swaps(person.body));
    }
    person.body = intersect_sightings(person.sightings, is_robust_);
  }
  if (person.sightings.size() < 2 || !(person.sightings[0].distance_to(person.body) < reach_m))
    return std::nullopt;
  std::ranges::sort(taken, std::greater());
  for (const std::size_t s : taken) free.erase(free.begin() + static_cast<std::ptrdiff_t>(s));
  return person;
}

int PeopleFollower::number_for(const FoundBody& body, double time_s) {
  constexpr double kWalkingMPerS = 1.5;
  std::optional<std::pair<float, int>> nearest;
  for (const int number : recent_) {
    const Known& known = known_[static_cast<std::size_t>(number)];
    const std::pair own(bodies_apart_m(body, known.body), number);
    if (known.seen_s < time_s && own.first < 0.5 + kWalkingMPerS * (time_s - known.seen_s))
      nearest = std::min(nearest.value_or(own), own);
  }
  if (nearest) return nearest->second;
  known_.emplace_back();
  return recent_.emplace_back(static_cast<int>(known_.size()) - 1);
}

std::vector<SightedPerson> PeopleFollower::add_frame(std::vector<Sighting> sightings,
                                                     double time_s) {
  constexpr float kMostStepM = 0.2F;
  std::vector<SightedPerson> people;
  const auto keep = [&](SightedPerson person, int number) {
    person.number = number;
    known_[static_cast<std::size_t>(number)] = {person.body, time_s};
    people.push_back(std::move(person));
  };
  std::erase_if(recent_, [&](int number) {
    return time_s - known_[static_cast<std::size_t>(number)].seen_s > kLongestAbsenceS;
  });
  // Whoever was just seen chooses first, so that one who is lost takes nobody's sightings.
  std::ranges::stable_sort(recent_, std::greater(), [&](int number) {
    return known_[static_cast<std::size_t>(number)].seen_s;
  });
  for (const int number : recent_) {
    if (auto person = gather(known_[static_cast<std::size_t>(number)].body, kMostStepM, sightings))
      keep(*std::move(person), number);
  }
  while (const std::optional<FoundBody> body = likeliest_newcomer(sightings)) {
    std::optional<SightedPerson> person = gather(*body, kSamePersonM, sightings);
    if (!person) break;
    const int number = number_for(person->body, time_s);
    keep(*std::move(person), number);
  }
  return people;
}

}  // namespace telemesh
