#pragma once

#include <memory>
#include <string>
#include <vector>

#include "telemesh/broadcast/avatar_sender.h"
#include "telemesh/broadcast/model_forwarder.h"
#include "telemesh/broadcast/skeleton_reader.h"
#include "telemesh/broadcast/transcoder.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/recording_timeline.h"

namespace telemesh {

/// Gives the messages of one member of a timeline, a stretch of time after another.
class TimelineCursor {
 public:
  /// The messages come from `sender`. All that the member points to must outlive this.
  TimelineCursor(const CastMember& member, std::uint32_t sender, const TranscodeOptions& options,
                 Executor& executor);

  /// How the messages are marked.
  struct Stamp {
    /// Added to the timeline's times, and to the stored numbers.
    std::int64_t shift_us = 0;
    int number_shift = 0;
    std::int64_t arrival_us = 0;

    [[nodiscard]] int number_of(const TmvEntry& entry) const;
  };

  /// The skeletons, the frames and the sound from `from_us` up to `to_us`, after the performer's
  /// card and character if they are the first. A damaged message is left out, and the first is a
  /// warning.
  std::vector<std::string> read(std::int64_t from_us, std::int64_t to_us, const TrackSet& tracks,
                                const Stamp& stamp, Progress& progress);

  /// As read(), but the meshes alone.
  std::vector<std::string> read_frames(std::int64_t from_us, std::int64_t to_us,
                                       const TrackSet& tracks, const Stamp& stamp,
                                       Progress& progress);

  /// The performer's card, unless it has been given.
  std::vector<std::string> introduce(std::int64_t timestamp_us, Progress& progress);

  /// The next messages begin the stream anew.
  void restart() {
    is_introduced_ = false;
    transcoder_.restart();
    skeleton_encoder_.restart();
    avatar_.restart();
    models_.restart();
    still_shown_us_.reset();
    stored_meshes_read_ = 0;
  }

  /// From now on the skeletons wear this character, and the meshes are left out.
  void wear(Outfit outfit) {
    avatar_ = AvatarSender(std::move(outfit));
    avatar_.name_in(card_);
    is_avatar_ = true;
  }
  void wear(std::shared_ptr<const Asset> glb) { wear(Outfit{.glb = std::move(glb)}); }

  void rename(std::string name) { card_.name = std::move(name); }
  [[nodiscard]] std::size_t frames_read() const { return frames_read_; }

 private:
  /// Calls `add(index, header)` for each entry of that time.
  void for_each_within(const std::vector<TmvEntry>& entries, std::int64_t from_us,
                       std::int64_t to_us, const Stamp& stamp, Progress& progress,
                       FunctionRef<void(std::size_t, MessageHeader)> add);

  /// Runs `work`. The first damage that it meets is a warning.
  void pass_over_damage(Progress& progress, FunctionRef<void()> work);

  std::vector<std::string> read_models(std::int64_t from_us, std::int64_t to_us, const Stamp& stamp,
                                       Progress& progress);
  std::vector<std::string> read_still(std::int64_t from_us, const Stamp& stamp, Progress& progress);

  /// Each after the stored meshes that it may wear.
  std::vector<std::string> read_poses(std::int64_t from_us, std::int64_t to_us, const Stamp& stamp,
                                      Progress& progress);
  /// The card.
  std::string introduction(std::int64_t timestamp_us, Progress& progress);

  CastMember member_;
  std::uint32_t sender_;
  PerformerCard card_;
  Transcoder transcoder_;
  SkeletonReader skeleton_reader_;
  SkeletonEncoder skeleton_encoder_;
  bool is_avatar_;
  /// It has no outfit until that is needed.
  AvatarSender avatar_;
  ModelForwarder models_;
  std::optional<std::int64_t> still_shown_us_;
  std::size_t stored_meshes_read_ = 0;
  bool is_introduced_ = false;
  bool has_warned_ = false;
  int sound_number_ = 0;
  std::size_t frames_read_ = 0;
};

}  // namespace telemesh
