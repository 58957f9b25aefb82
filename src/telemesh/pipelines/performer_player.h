#pragma once

#include <future>
#include <optional>
#include <span>

#include "telemesh/pipelines/recorded_poses.h"
#include "telemesh/pipelines/timeline_cursor.h"

namespace telemesh {

/// Throws InputError if the recording lacks the skeletons, the character or the meshes that the job
/// asks for. It needs no connection, so it comes before one is made.
void check_playable(const CastMember& member, const StreamJob& job);

/// The character that a performer travels as, or none for meshes.
Outfit outfit_for(const CastMember& member, const StreamJob& job, Progress& progress);

/// Plays one member of a recording into a room, on the tracks that are wanted and have room.
class PerformerPlayer {
 public:
  /// `numbers` are the timeline's frames that will be played. All references must outlive this.
  /// Throws InputError if the recording lacks what the job asks for.
  PerformerPlayer(const RecordingTimeline& timeline, const CastMember& member,
                  std::span<const int> numbers, const StreamJob& job, Uplink& uplink,
                  Executor& executor, Progress& progress);

  /// Returns whether the performer had a frame in that time. The stamp is on this machine's clock.
  bool play(std::int64_t from_us, std::int64_t to_us, TimelineCursor::Stamp stamp);

  /// After a farewell: the next messages begin the stream anew.
  void restart();

  /// After the last frame, and before the goodbye.
  void finish();

  [[nodiscard]] std::uint64_t bytes();

 private:
  void publish(std::vector<std::string> messages);
  void play_poses(std::int64_t from_us, std::int64_t to_us, const TimelineCursor::Stamp& stamp,
                  bool is_wanted);
  void play_side_tracks(std::int64_t from_us, std::int64_t to_us, const TrackSet& tracks,
                        const TimelineCursor::Stamp& stamp);
  void rest_side_tracks();

  CastMember member_;
  Uplink* uplink_;
  Progress* progress_;
  StreamOutlet outlet_;
  TimelineCursor cursor_;
  /// At most one of these two.
  std::optional<PosesOfRecording> made_poses_;
  std::optional<StoredMeshesOfRecording> stored_meshes_;
  /// Whoever travels as an avatar shows no viewer their own shape.
  bool is_avatar_ = false;
  /// Whether the cap has no room for all of a deforming object's coefficients.
  bool has_only_light_spectra_ = false;
  /// The light and JPEG tracks are made on a thread of their own, so that the viewers who need them
  /// delay no others. It skips the frames that it is too slow for.
  TimelineCursor side_cursor_;
  std::future<void> side_work_;
};

}  // namespace telemesh
