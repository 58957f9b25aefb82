#pragma once

#include <map>
#include <set>

#include "telemesh/animation/tracked_motion.h"
#include "telemesh/motion_graph/people_follower.h"

namespace telemesh {

struct TriangulationOptions {
  /// Keypoints that are less sure are dropped.
  float least_confidence = 0.3F;
  /// Without it, the method is the paper's: no weights, outliers, mended swaps or filled gaps.
  bool is_robust = true;
  double frames_per_second = 30;
  /// Keeps those whom few cameras see.
  bool keeps_bystanders = false;
};

/// How one camera's keypoints agree with the result.
struct KeypointAgreement {
  /// Frames in which it and another found anybody, and those in which one of its people was kept.
  std::size_t busy_frames = 0;
  std::size_t used_frames = 0;
  /// Between its keypoints and the result's projection, outliers included. Absent if it was never
  /// used.
  std::optional<float> median_error_px;
  /// Used frames in which a third camera agreed, or none found anybody. Two cameras often agree by
  /// chance, whatever their calibration.
  std::size_t confirmed_frames = 0;
};

struct Triangulation {
  /// Bodies with points alone, numbered from 0 as they appear. Each frame has somebody.
  std::vector<TrackedFrame> frames;
  std::vector<KeypointAgreement> cameras;
  std::size_t bystanders = 0;
  /// Sightings in which left and right were exchanged.
  std::size_t swaps = 0;
  /// Joints that were filled in between two frames.
  std::size_t filled = 0;
};

/// Skeletons from the 2D keypoints of calibrated cameras.
class Triangulator {
 public:
  /// The model must outlive it.
  Triangulator(std::vector<Viewpoint> cameras, const KeypointModel& model,
               const TriangulationOptions& options);

  /// `people` has a list for each camera, in any order. Numbers must rise.
  void add_frame(int number, std::span<const std::vector<Keypoints>> people);

  [[nodiscard]] Triangulation finish() const;

 private:
  struct Life {
    /// By frame number.
    std::map<int, FoundBody> bodies;
    /// For each camera: the frames that it had a part in, and each one's median error.
    std::vector<std::map<int, float>> errors_px;
    std::set<int> confirmed_frames;
    /// For each frame, how many cameras saw it.
    std::vector<std::size_t> sightings;
    std::size_t swaps = 0;

    /// While all cameras run and it is in plain view.
    [[nodiscard]] double camera_count() const;
  };

  [[nodiscard]] std::vector<const Life*> performers() const;

  std::vector<Viewpoint> cameras_;
  std::vector<Projector> projectors_;
  const KeypointModel* model_;
  TriangulationOptions options_;
  PeopleFollower follower_;
  std::map<int, Life> lives_;
  std::vector<std::size_t> busy_frames_;
};

}  // namespace telemesh
