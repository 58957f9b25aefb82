#pragma once

#include <optional>
#include <vector>

#include "telemesh/codec/skeleton_codec.h"
#include "telemesh/io/recording.h"

namespace telemesh {

/// Decodes a recorded performer's skeletons, in any order and quickest in their own.
class SkeletonReader {
 public:
  /// Both must outlive this.
  SkeletonReader(const Recording& recording, const RecordedPerformer& performer)
      : recording_(&recording), performer_(&performer) {}

  /// `index` counts in RecordedPerformer::skeletons. Throws InputError.
  std::vector<TrackedBody> decode(std::size_t index);

 private:
  const Recording* recording_;
  const RecordedPerformer* performer_;
  SkeletonDecoder decoder_;
  std::optional<std::size_t> decoded_;
};

}  // namespace telemesh
