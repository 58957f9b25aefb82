#pragma once

#include "telemesh/io/recording.h"
#include "telemesh/playback/spectral_object.h"

namespace telemesh {

/// Reads the frames of a recorded deforming object, in any order. `index` counts in the performer's
/// frames. Failures are InputErrors.
class RecordedSpectra {
 public:
  /// Both must outlive this.
  RecordedSpectra(const Recording& recording, const RecordedPerformer& performer)
      : recording_(&recording), performer_(&performer) {}

  SpectralFrame read(std::size_t index);

  /// The head of a frame's object, and then all that it names.
  [[nodiscard]] std::vector<Asset> assets_of(const SpectralFrame& frame) const;

  /// All of it. It is valid until a frame names another.
  SpectralObject& object_of(const SpectralFrame& frame);

  /// With its images, and its vertices in the order that they had in the source.
  Model decode(std::size_t index);

 private:
  const Recording* recording_;
  const RecordedPerformer* performer_;
  SpectralDecoder decoder_;
  /// The frame that the decoder could go on with.
  std::optional<std::size_t> next_;
  std::string object_name_;
  std::shared_ptr<SpectralObject> object_;
  /// Where each vertex stood in the source, and the model in that order.
  std::vector<std::uint32_t> places_;
  Model ordered_;
};

}  // namespace telemesh
