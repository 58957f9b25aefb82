#pragma once

#include <optional>
#include <string>
#include <vector>

#include "telemesh/broadcast/performer_reader.h"

namespace telemesh {

struct TranscodeOptions {
  /// If set, surfaces are coded again with this many.
  std::optional<int> bits = {};
  /// If set, colour is coded again within this many bits a second.
  std::optional<int> color_bit_rate = {};
  bool with_color = true;
};

/// Gives a recorded performer's frames on any mesh tracks. It passes on the stored bytes wherever
/// they will do, and codes again only the rest: another track, or a group that is begun midway.
class Transcoder {
 public:
  /// The references must outlive this.
  Transcoder(const Recording& recording, const RecordedPerformer& performer,
             const TranscodeOptions& options, Executor& executor);

  /// The performer's frame `index`, with the sender, number and times of `header`. Throws
  /// InputError for a damaged frame; later ones can still be asked for.
  std::vector<std::string> encode(std::size_t index, MessageHeader header, const TrackSet& tracks);

  /// Makes the next frame a key frame.
  void restart() {
    passed_.reset();
    encoder_.restart();
  }

 private:
  std::string stored_payload(const TmvEntry& entry);

  const Recording* recording_;
  const RecordedPerformer* performer_;
  TranscodeOptions options_;
  PerformerReader reader_;
  TrackEncoder encoder_;
  SurfaceCodec codec_;
  /// The last frame, if its stored colour was passed on.
  std::optional<std::size_t> passed_;
};

}  // namespace telemesh
