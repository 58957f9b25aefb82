#pragma once

#include <optional>
#include <string>
#include <vector>

#include "telemesh/broadcast/frame_decoder.h"
#include "telemesh/io/recording.h"

namespace telemesh {

/// Decodes any frame of one performer in a recording. It is quickest in order.
class PerformerReader {
 public:
  /// All three must outlive this.
  PerformerReader(const Recording& recording, const RecordedPerformer& performer,
                  Executor& executor)
      : recording_(&recording), performer_(&performer), decoder_(executor) {}

  /// `index` counts in the performer's frames. Throws InputError if that frame, or one that it
  /// builds on, is damaged.
  FrameDecoder& decode(std::size_t index);

 private:
  const Recording* recording_;
  const RecordedPerformer* performer_;
  FrameDecoder decoder_;
  std::optional<std::size_t> decoded_;
};

}  // namespace telemesh
