#pragma once

#include "telemesh/motion_graph/keypoint_rays.h"

namespace telemesh {

/// One person at one instant.
struct SightedPerson {
  /// It stays with them. The first is 0.
  int number = 0;
  FoundBody body;
  /// At most one for each camera, with left and right mended.
  std::vector<Sighting> sightings;
  /// How many of them had to be.
  int swaps = 0;
};

/// Finds out which sightings are of one person, and who that was before.
class PeopleFollower {
 public:
  /// See intersect_rays(). Without `is_robust`, left and right stay as they are too.
  explicit PeopleFollower(bool is_robust) : is_robust_(is_robust) {}

  /// Those whom two cameras or more see. Times must rise.
  std::vector<SightedPerson> add_frame(std::vector<Sighting> sightings, double time_s);

 private:
  struct Known {
    FoundBody body;
    double seen_s = 0;
  };

  /// Takes the person's sightings out of `free`.
  std::optional<SightedPerson> gather(const FoundBody& expected, float reach_m,
                                      std::vector<Sighting>& free) const;
  [[nodiscard]] int number_for(const FoundBody& body, double time_s);

  bool is_robust_;
  /// By number.
  std::vector<Known> known_;
  /// The numbers of those who were seen lately.
  std::vector<int> recent_;
};

}  // namespace telemesh
