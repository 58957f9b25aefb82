#include "telemesh/tracking/volume_tracker.h"

#include <algorithm>
#include <tuple>

#include "telemesh/core/input_error.h"
#include "telemesh/tracking/detection_smoother.h"
#include "telemesh/tracking/x_pose.h"

namespace telemesh {
namespace {

class VolumeTracker final : public Tracker {
 public:
  std::vector<TrackedBody> track(const FrameGroup& group, const Reconstruction& shape) override {
    if (!shape.mesh.triangles.empty() && shape.surface.crossings.empty()) {
      throw InputError(
          "The volume tracker needs a closed surface, and frame {} has an open one. Reconstruct "
          "with the default method.",
          group.number);
    }
    const std::vector<VolumeFigure> figures = find_volume_figures(shape.surface);
    const auto owners = match(figures, group.timestamp_us);
    std::vector<TrackedBody> bodies;
    for (std::size_t f = 0; f < figures.size(); ++f) {
      const std::size_t number = owners[f].value_or(people_.size());
      if (number == people_.size()) people_.emplace_back();
      Followed& person = people_[number];
      person.place = figures[f].torso.shoulder_center;
      person.seen_us = group.timestamp_us;
      const Physique physique = person.calibration.update(figures[f]);
      bodies.push_back(person.smoother.follow(joints_of_figure(figures[f], physique), physique,
                                              group.timestamp_us));
      bodies.back().person = static_cast<int>(number);
    }
    std::ranges::sort(bodies, {}, &TrackedBody::person);
    return bodies;
  }

 private:
  struct Followed {
    XPoseCalibration calibration;
    DetectionSmoother smoother;
    Eigen::Vector3f place = Eigen::Vector3f::Zero();
    std::int64_t seen_us = 0;
  };

  /// For each figure, the nearest person who could have got there.
  [[nodiscard]] std::vector<std::optional<std::size_t>> match(std::span<const VolumeFigure> figures,
                                                              std::int64_t now_us) const {
    constexpr float kSlackM = 1;
    constexpr float kRunningMPerS = 4;
    std::vector<std::tuple<float, std::size_t, std::size_t>> pairs;
    for (std::size_t p = 0; p < people_.size(); ++p) {
      const float away_s = static_cast<float>(now_us - people_[p].seen_us) * 1e-6F;
      for (std::size_t f = 0; f < figures.size(); ++f) {
        const float distance_m = (figures[f].torso.shoulder_center - people_[p].place).norm();
        // Someone who left long ago does not take the place of someone who walks over that spot.
        if (distance_m < kSlackM + kRunningMPerS * away_s)
          pairs.emplace_back(distance_m + std::min(away_s, 0.5F), p, f);
      }
    }
    std::ranges::sort(pairs);
    std::vector<std::optional<std::size_t>> owners(figures.size());
    for (const auto& [cost, p, f] : pairs) {
      if (!owners[f] && std::ranges::count(owners, std::optional(p)) == 0) owners[f] = p;
    }
    return owners;
  }

  std::vector<Followed> people_;
};

}  // namespace

std::unique_ptr<Tracker> make_volume_tracker(std::span<const Camera> /*cameras*/,
                                             const Survey& /*survey*/, Executor& /*executor*/) {
  return std::make_unique<VolumeTracker>();
}

}  // namespace telemesh
