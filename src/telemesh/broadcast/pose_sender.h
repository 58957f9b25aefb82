#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/broadcast/track_encoder.h"
#include "telemesh/codec/asset.h"
#include "telemesh/core/progress.h"
#include "telemesh/deformation/distortion.h"

namespace telemesh {

struct PoseSenderOptions {
  /// Meshes are rigged, baked and coded on a thread of the sender's own, and add_frame() never
  /// waits for that. Otherwise add_frame() does it all, and the same frames give the same bytes.
  bool is_live = true;
  /// A frame is looked at as a candidate this often.
  std::int64_t candidate_interval_us = 330'000;
  /// A person's best candidate is stored at most this often, and only if it would help.
  std::int64_t mesh_interval_us = 2'000'000;
  /// About how large a stored mesh is with its texture, and how large a draft (0 for none).
  std::size_t mesh_bytes = 90'000;
  std::size_t draft_bytes = 32'000;
  /// Candidates whose rigging quotient is this share of the stored one's stay for the next turn.
  float retain_share = 0.8F;
  RegionWeights weights = default_region_weights();
  /// For each person.
  std::size_t most_meshes = 200;
};

/// What a sender has done so far.
struct PoseSenderCounts {
  std::size_t people = 0;
  std::size_t candidates = 0;
  /// Candidates whose skeletons did not fit them.
  std::size_t misfits = 0;
  /// With the drafts, and without those that were loaded.
  std::size_t stored = 0;
};

/// The sender of the pose representation (Raghuraman and Prabhakaran 2015, section 6.1): frames
/// with their skeletons in, the pose track and stored meshes out. One thread gives it frames, and
/// any may call the rest meanwhile.
class PoseSender {
 public:
  explicit PoseSender(const PoseSenderOptions& options = {});
  PoseSender(const PoseSender&) = delete;
  PoseSender& operator=(const PoseSender&) = delete;
  ~PoseSender();

  /// Gives the frame's message of the pose track, with the sender, number and times of `header`.
  /// People are numbered by their repositories there, and one who is not yet recognised, or whose
  /// skeleton is wild, is left out. `frame` is called, and what it gives copied, only for a
  /// candidate, so the colours need not be cut or decoded for any other. If it gives no surface, it
  /// is called again for the next frame.
  std::string add_frame(std::span<const TrackedBody> bodies, const MessageHeader& header,
                        FunctionRef<MosaicFrame()> frame);

  /// Whether add_frame() would call `frame` at this time.
  [[nodiscard]] bool wants_frame(std::int64_t timestamp_us) const;

  /// The mesh that would most lower the distortion of the recent poses for a receiver that holds
  /// these, or is being sent them: a draft for someone of whom it has none. Null if none would
  /// help. Those that it has `pruned` are not offered again, unless it has no other. It takes about
  /// a millisecond.
  [[nodiscard]] std::shared_ptr<const Asset> most_helpful(
      std::span<const std::string> held, std::span<const std::string> pruned = {}) const;

  /// The meshes of those who are on the stage, the oldest first.
  [[nodiscard]] std::vector<std::shared_ptr<const Asset>> meshes() const;

  /// Waits until the frames so far are worked on.
  void flush();

  /// Adds the people of a repository file. Someone who steps in and looks like one of them has
  /// that repository. A file that is not there yet is no fault. A damaged one is a warning with its
  /// name, and false: nothing of it is taken, and it should not be saved over.
  bool load(const std::filesystem::path& path, Progress& progress);

  /// Everyone's repositories. Throws InputError.
  void save(const std::filesystem::path& path) const;

  [[nodiscard]] PoseSenderCounts counts() const;

 private:
  class Workshop;
  std::unique_ptr<Workshop> workshop_;
};

}  // namespace telemesh
