#pragma once

#include <optional>
#include <string>
#include <vector>

#include "telemesh/broadcast/avatar_sender.h"
#include "telemesh/broadcast/mesh_broadcaster.h"
#include "telemesh/broadcast/sound_broadcaster.h"
#include "telemesh/codec/skeleton_codec.h"
#include "telemesh/pipelines/mesh_maker.h"
#include "telemesh/pipelines/skeleton_options.h"
#include "telemesh/tracking/tracker.h"

namespace telemesh {

/// All that one sender says of a source's frames: who performs, the meshes, the skeletons and the
/// sound. A file and a room get the same.
class TakeBroadcaster {
 public:
  /// `name` is the performer's; if empty, it is the source's. All references must outlive this.
  /// Sound that cannot be read is a warning.
  TakeBroadcaster(const FrameSource& source, const MeshMaker& maker, std::uint32_t sender,
                  std::string name, const BroadcastOptions& options, Executor& executor,
                  Progress& progress, SkeletonOptions skeletons = {});

  /// Takes the frame that the maker has just shaped from `group`. It gets the number and times of
  /// `header`.
  void prepare(const FrameGroup& group, const MessageHeader& header,
               const ColorLoader& load_color = {});

  /// The messages of that frame, and of the sound up to the source's next one. Another thread may
  /// call it while the maker goes on.
  void encode(const TrackSet& tracks, MessageSink sink);

  /// The two halves of encode(): all that goes before the meshes, and those. If no mesh track is
  /// among `tracks`, the frame is left out of them, and their groups go on.
  void encode_lead(const TrackSet& tracks, MessageSink sink);
  void encode_meshes(const TrackSet& tracks, MessageSink sink);

  /// Whether the next frames are tracked, even if their skeletons are not sent.
  void find_people(bool finds) { finds_people_ = finds; }

  /// Of the prepared frame. Null if it was not tracked.
  [[nodiscard]] const std::vector<TrackedBody>* bodies() const {
    return is_frame_tracked_ ? &bodies_ : nullptr;
  }
  [[nodiscard]] const MessageHeader& header() const { return header_; }
  [[nodiscard]] MosaicFrame frame() const { return meshes_.frame(); }

  /// See MeshBroadcaster.
  void limit_mosaic(int most_pixels) { meshes_.limit_mosaic(most_pixels); }

  /// The next frame begins the stream anew.
  void restart();

  /// The next frame's card and meshes are as if it were the first. Sound and skeletons go on.
  void begin_chunk();

  /// The messages of the sound up to the end of that frame, which prepare() then leaves out. So a
  /// file's sound does not depend on which of its frames could be made.
  std::vector<std::string> hear(int number) {
    return hear(number, source_->timestamp_us(number), 0);
  }

  /// Of the last frame.
  [[nodiscard]] const StageTimes& stages() const { return stages_; }

 private:
  void track(const FrameGroup& group);
  void introduce();
  std::vector<std::string> hear(int number, std::int64_t timestamp_us, std::int64_t shift_us);
  [[nodiscard]] bool sends_skeletons() const {
    return skeleton_options_.is_tracked || skeleton_options_.avatar;
  }

  const FrameSource* source_;
  const MeshMaker* maker_;
  std::uint32_t sender_;
  std::string name_;
  MeshBroadcaster meshes_;
  std::optional<SoundBroadcaster> sound_;
  SkeletonOptions skeleton_options_;
  AvatarSender avatar_;
  Executor* executor_;
  /// Null until a frame is tracked.
  std::unique_ptr<Tracker> tracker_;
  bool finds_people_ = false;
  bool is_frame_tracked_ = false;
  std::optional<std::int64_t> tracked_us_;
  std::vector<TrackedBody> bodies_;
  SkeletonEncoder skeletons_;
  StageTimes stages_;
  bool is_introduced_ = false;
  /// Of the prepared frame: its header, and the messages that go before it.
  MessageHeader header_;
  std::vector<std::string> preface_;
  /// On the source's clock, where the sound that was sent ends.
  std::optional<std::int64_t> heard_us_;
};

/// What to call a performer who comes from this file or folder.
std::string performer_name_of(const std::filesystem::path& path);

}  // namespace telemesh
