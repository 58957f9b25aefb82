#pragma once

#include <array>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/reconstruction/reconstructor.h"

namespace telemesh {

enum class TrackingMethod : std::uint8_t {
  /// An articulated body, fitted to the measured points.
  kFit,
  /// Alexiadis et al. 2017, IV: the thinned volume, from several cameras.
  kVolume,
  /// Ahmad 2014: the silhouette's contour, from one camera.
  kContour,
};

/// The names on the command line, in the order of TrackingMethod.
inline constexpr std::array<std::string_view, 3> kTrackingMethodNames = {"fit", "volume",
                                                                         "contour"};

/// Follows the people of one take, frame after frame.
class Tracker {
 public:
  Tracker() = default;
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  virtual ~Tracker() = default;

  /// Frames come in order of time, perhaps with gaps. `shape` is what a Reconstructor made of
  /// `group`. People are in order of their numbers. An empty stage has none.
  virtual std::vector<TrackedBody> track(const FrameGroup& group, const Reconstruction& shape) = 0;

  /// Whether it measures people as it goes, and so gains from rehearse().
  [[nodiscard]] virtual bool learns() const { return false; }
  /// The people whom it has measured keep their bones from now on.
  virtual void stop_learning() {}
};

/// `executor` must outlive it. Throws InputError for a method that these cameras do not suit.
std::unique_ptr<Tracker> make_tracker(TrackingMethod method, std::span<const Camera> cameras,
                                      const Survey& survey,
                                      Executor& executor = default_executor());

}  // namespace telemesh
