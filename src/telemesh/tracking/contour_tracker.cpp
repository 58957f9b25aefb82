#include "telemesh/tracking/contour_tracker.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
#include "telemesh/tracking/contour_detector.h"
#include "telemesh/tracking/detected_joints.h"
#include "telemesh/tracking/detection_smoother.h"

namespace telemesh {
namespace {

class ContourTracker final : public Tracker {
 public:
  explicit ContourTracker(Camera camera) : camera_(std::move(camera)) {}

  std::vector<TrackedBody> track(const FrameGroup& group, const Reconstruction& shape) override {
    constexpr std::size_t kFramesMeasured = 300;
    if (group.views.empty() || shape.masks.empty() || shape.masks[0] == nullptr) return {};
    const auto figure = find_contour_figure(camera_, group.views[0], *shape.masks[0], height_m_);
    if (!figure) return {};
    if (heights_m_.size() < kFramesMeasured && is_human_height(figure->height_m)) {
      heights_m_.push_back(figure->height_m);
      height_m_ = median(heights_m_);
    }
    return {smoother_.follow(figure->joints,
                             physique_of_height(height_m_.value_or(figure->height_m)),
                             group.timestamp_us)};
  }

 private:
  Camera camera_;
  std::vector<float> heights_m_;
  std::optional<float> height_m_;
  DetectionSmoother smoother_;
};

}  // namespace

std::unique_ptr<Tracker> make_contour_tracker(std::span<const Camera> cameras,
                                              const Survey& /*survey*/, Executor& /*executor*/) {
  if (cameras.empty()) throw InputError("The contour tracker needs a camera, and there is none.");
  return std::make_unique<ContourTracker>(cameras[0]);
}

}  // namespace telemesh
