#pragma once

#include "telemesh/broadcast/avatar_sender.h"
#include "telemesh/broadcast/track_encoder.h"
#include "telemesh/codec/skeleton_codec.h"

namespace telemesh {

/// The messages of one person whose frames are made and not filmed: a skeleton, and either a mesh
/// for each frame or a character to wear.
class BodyBroadcaster {
 public:
  /// With an outfit there are no meshes. `executor` must outlive this.
  BodyBroadcaster(PerformerCard card, Outfit outfit, const TrackOptions& options,
                  Executor& executor)
      : card_(std::move(card)), avatar_(std::move(outfit)), meshes_(options, executor) {
    card_.avatar.clear();
    card_.avatar_model.clear();
    avatar_.name_in(card_);
  }

  [[nodiscard]] bool has_meshes() const { return !avatar_.outfit(); }

  /// All that goes before the mesh, with the sender, number and times of `header`.
  void encode_lead(const TrackedBody& body, const MessageHeader& header, const TrackSet& tracks,
                   MessageSink sink) {
    if (!std::exchange(is_introduced_, true))
      sink(write_performer_message(header.sender, card_, header.timestamp_us));
    for (std::string& message : avatar_.encode(header.sender, tracks, header.timestamp_us))
      sink(std::move(message));
    sink(skeletons_.encode({&body, 1}, header));
  }

  void encode_mesh(const MosaicFrame& frame, const MessageHeader& header, const TrackSet& tracks,
                   MessageSink sink) {
    meshes_.encode(frame, header, tracks, sink);
  }

  /// The next frame is a key.
  void begin_group() {
    skeletons_.restart();
    meshes_.restart();
  }

  /// The next frame begins the stream anew.
  void restart() {
    begin_group();
    avatar_.restart();
    is_introduced_ = false;
  }

 private:
  PerformerCard card_;
  AvatarSender avatar_;
  SkeletonEncoder skeletons_;
  TrackEncoder meshes_;
  bool is_introduced_ = false;
};

}  // namespace telemesh
