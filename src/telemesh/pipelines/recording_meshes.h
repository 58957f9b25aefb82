#pragma once

#include <deque>
#include <filesystem>

#include "telemesh/animation/model.h"
#include "telemesh/broadcast/performer_reader.h"
#include "telemesh/broadcast/recorded_models.h"
#include "telemesh/broadcast/recorded_poses.h"
#include "telemesh/broadcast/skeleton_reader.h"
#include "telemesh/pipelines/recording_timeline.h"
#include "telemesh/playback/avatar.h"

namespace telemesh {

/// The frames of a recording as painted meshes. A lone performer is in the coordinates of the take,
/// and several stand on a shared floor, as in the viewer. An avatar is its character, posed for
/// each of its people.
class RecordingMeshes {
 public:
  /// Throws InputError. `executor` must outlive this.
  RecordingMeshes(const std::filesystem::path& path, const PaintOptions& paint, Executor& executor);

  [[nodiscard]] const Recording& recording() const { return recording_; }
  [[nodiscard]] const RecordingTimeline& timeline() const { return timeline_; }

  /// Throws InputError for a frame that is damaged, or in which the stage is empty.
  Mesh read(int number);

  /// Whether it has one performer, whose frames are models.
  [[nodiscard]] bool holds_models() const;

  /// If holds_models(), the frame with all that was stored. Otherwise model_of(read(number)).
  Model read_model(int number);

 private:
  [[nodiscard]] std::size_t index_of(int number) const;
  Mesh read_member(std::size_t member, std::size_t index);
  /// Stands a member of several on their shared floor.
  Eigen::Affine3f placement_of(std::size_t member);

  Recording recording_;
  RecordingTimeline timeline_;
  PaintOptions paint_;
  std::deque<PerformerReader> readers_;
  std::deque<SkeletonReader> skeleton_readers_;
  std::deque<RecordedModels> model_readers_;
  std::deque<RecordedPoses> pose_readers_;
  std::map<std::size_t, Eigen::Affine3f> placements_;
  /// For each of the cast.
  std::vector<std::optional<Avatar>> avatars_;
};

}  // namespace telemesh
