#include "telemesh/tracking/fit_tracker.h"

#include "telemesh/reconstruction/clusters.h"
#include "telemesh/tracking/body_follower.h"
#include "telemesh/tracking/contour_detector.h"
#include "telemesh/tracking/volume_detector.h"

namespace telemesh {
namespace {

/// Someone who was not followed for this long has to be found again.
constexpr std::int64_t kLongestBlinkUs = 200'000;
constexpr float kSmallestPersonM2 = 0.3F;

class FitTracker final : public Tracker {
 public:
  explicit FitTracker(std::span<const Camera> cameras)
      : cameras_(cameras.begin(), cameras.end()), evidence_(cameras) {}

  std::vector<TrackedBody> track(const FrameGroup& group, const Reconstruction& shape) override {
    // As when a take begins again.
    if (group.timestamp_us <= last_stamp_us_)
      shift_us_ = now_us_ + 2 * kLongestBlinkUs - group.timestamp_us;
    last_stamp_us_ = group.timestamp_us;
    now_us_ = group.timestamp_us + shift_us_;
    evidence_.assign(group.views, shape.masks);
    const BodyCloud& cloud = evidence_.cloud();
    find_objects(cloud);
    std::vector<int> owners = share_out(cloud);

    std::vector<TrackedBody> bodies;
    for (int p = 0; p < std::ssize(people_); ++p) {
      const BodyCloud own = cloud.where([&](std::size_t i) { return owners[i] == p; });
      if (const auto body = people_[p].follow(own, evidence_, now_us_, fitter_)) {
        bodies.push_back(*body);
      } else {
        std::ranges::replace(owners, p, kNobody);
      }
    }
    while (const auto body = find_someone(cloud, owners, group, shape)) bodies.push_back(*body);
    std::ranges::sort(bodies, {}, &TrackedBody::person);
    return bodies;
  }

  [[nodiscard]] bool learns() const override { return true; }

  void stop_learning() override {
    for (BodyFollower& person : people_) person.hold_build();
  }

 private:
  static constexpr int kNobody = -1;
  static constexpr int kNewcomer = -2;

  /// Cells of 15 cm bridge the gaps that one part of a body casts on another.
  void find_objects(const BodyCloud& cloud) {
    constexpr float kShrink = Clusters::kCellM / 0.15F;
    clusters_.reset(cloud.size());
    objects_.resize(cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i)
      objects_[i] = clusters_.add(kShrink * cloud.point(i), cloud.area_m2);
    clusters_.connect();
    for (std::uint32_t& object : objects_) object = clusters_.cells()[object].cluster;
  }

  /// For each point, the nearest of the people who are in its object. A small object is anyone's
  /// who could reach it.
  std::vector<int> share_out(const BodyCloud& cloud) {
    std::vector<int> owners(cloud.size(), kNobody);
    std::vector<float> nearest_m(cloud.size(), 0.7F);
    for (int p = 0; p < std::ssize(people_); ++p) {
      if (now_us_ - people_[p].seen_us() > kLongestBlinkUs) continue;
      matches_.match(cloud, people_[p].expected_at(now_us_).balls());
      std::vector<float> touched_m2(clusters_.clusters().size());
      for (std::size_t i = 0; i < cloud.size(); ++i)
        touched_m2[objects_[i]] += matches_.misfits_m[i] < 0.08F ? cloud.area_m2 : 0;
      for (std::size_t i = 0; i < cloud.size(); ++i) {
        const float whole_m2 = clusters_.clusters()[objects_[i]].area_m2;
        if (matches_.misfits_m[i] >= nearest_m[i] ||
            (whole_m2 > kSmallestPersonM2 && touched_m2[objects_[i]] < 0.1F * whole_m2))
          continue;
        nearest_m[i] = matches_.misfits_m[i];
        owners[i] = p;
      }
    }
    return owners;
  }

  /// Looks at one object that is nobody's, and claims it if it is a person. A search costs several
  /// frames' time, so after a failure it rests, and then turns to the next object.
  std::optional<TrackedBody> find_someone(const BodyCloud& cloud, std::span<int> owners,
                                          const FrameGroup& group, const Reconstruction& shape) {
    constexpr std::int64_t kRestUs = 130'000;
    std::vector<float> free_m2(clusters_.clusters().size());
    for (std::size_t i = 0; i < cloud.size(); ++i)
      free_m2[objects_[i]] += owners[i] == kNobody ? cloud.area_m2 : 0;
    std::vector<std::uint32_t> candidates;
    for (std::uint32_t object = 0; object < free_m2.size(); ++object) {
      if (free_m2[object] >= kSmallestPersonM2) candidates.push_back(object);
    }
    if (candidates.empty() || now_us_ < rests_until_us_) return std::nullopt;
    std::ranges::sort(candidates, std::greater(),
                      [&](std::uint32_t object) { return free_m2[object]; });
    const std::uint32_t object = candidates[failures_ % candidates.size()];
    const BodyCloud own =
        cloud.where([&](std::size_t i) { return owners[i] == kNobody && objects_[i] == object; });

    const std::vector<Detection> detections = detect_in(own, group, shape);
    const BodyModel body = find_body(own, evidence_, detections, fitter_);
    if (!has_head_and_shoulders(own, body) ||
        !is_convincing(fitter_.score(own, evidence_, body), evidence_)) {
      ++failures_;
      rests_until_us_ = now_us_ + kRestUs;
      return std::nullopt;
    }
    failures_ = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      if (objects_[i] == object) owners[i] = kNewcomer;
    }
    BodyFollower* known = recognize(body);
    if (known != nullptr) {
      BodyModel again{body.posture, known->body().build};
      settle_body(own, evidence_, nullptr, true, fitter_, again);
      known->resume(again.posture, now_us_);
    } else {
      known = &people_.emplace_back(static_cast<int>(people_.size()), body, now_us_);
    }
    return known->follow(own, evidence_, now_us_, fitter_);
  }

  /// The detections whose hips are in these points.
  [[nodiscard]] std::vector<Detection> detect_in(const BodyCloud& own, const FrameGroup& group,
                                                 const Reconstruction& shape) const {
    std::vector<Detection> found;
    if (!is_one_sided(cameras_)) {
      found = detect_in_volume(shape.surface);
    } else if (!group.views[0].depth.empty() && !shape.masks[0]->empty()) {
      if (const auto one = detect_in_contour(cameras_[0], group.views[0], *shape.masks[0]))
        found = {*one};
    }
    std::erase_if(found, [&](const Detection& detection) {
      const Eigen::Vector3f& hips = detection.points[index_of(BodyPoint::kHipCenter)];
      return (own.nearest_to(hips) - hips).norm() > 0.25F;
    });
    return found;
  }

  /// Of those who are missing, the one who is most like this body in build and could have come
  /// here. The briefer the absence, the less the build has to agree.
  BodyFollower* recognize(const BodyModel& body) {
    BodyFollower* best = nullptr;
    float least = 1;
    for (BodyFollower& person : people_) {
      if (person.seen_us() == now_us_) continue;
      const float away_s = static_cast<float>(now_us_ - person.seen_us()) / 1e6F;
      const float way =
          (person.body().posture.position - body.posture.position).norm() / (1 + 4 * away_s);
      const float unlike = (person.body().build - body.build).lpNorm<1>() / body.build.sum() /
                           (0.08F + 0.2F / (1 + 4 * away_s * away_s));
      if (const float distance = std::hypot(way, unlike); distance < least) {
        least = distance;
        best = &person;
      }
    }
    return best;
  }

  std::vector<Camera> cameras_;
  DepthEvidence evidence_;
  BodyFitter fitter_;
  PillMatches matches_;
  Clusters clusters_;
  /// For each point.
  std::vector<std::uint32_t> objects_;
  /// In order of their numbers, with those who have left.
  std::vector<BodyFollower> people_;
  /// A time that never runs backwards.
  std::int64_t now_us_ = 0;
  std::int64_t shift_us_ = 0;
  std::int64_t last_stamp_us_ = std::numeric_limits<std::int64_t>::min();
  std::int64_t rests_until_us_ = std::numeric_limits<std::int64_t>::min();
  std::size_t failures_ = 0;
};

}  // namespace

std::unique_ptr<Tracker> make_fit_tracker(std::span<const Camera> cameras) {
  return std::make_unique<FitTracker>(cameras);
}

}  // namespace telemesh
