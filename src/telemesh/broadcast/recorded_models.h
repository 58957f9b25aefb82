#pragma once

#include <map>
#include <string>

#include "telemesh/broadcast/recorded_spectra.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/model_frame.h"
#include "telemesh/io/recording.h"

namespace telemesh {

/// Reads the frames of a recorded performer who is a model, in any order. `index` counts in the
/// performer's frames. Failures are InputErrors.
class RecordedModels {
 public:
  /// Both must outlive this.
  RecordedModels(const Recording& recording, const RecordedPerformer& performer)
      : recording_(&recording), performer_(&performer), spectra_(recording, performer) {}

  /// As it is stored on the model track.
  [[nodiscard]] ModelFrame read(std::size_t index) const;

  /// Of a deforming object too.
  Model decode(std::size_t index);
  ModelHeader header(std::size_t index);

  /// That of the performer's card, or else by the first frame.
  Eigen::Isometry3f floor_from_world();

 private:
  [[nodiscard]] std::string where(std::size_t index) const;
  void fetch_assets(const ModelFrame& frame);

  const Recording* recording_;
  const RecordedPerformer* performer_;
  RecordedSpectra spectra_;
  /// Those of the last frame, by name.
  std::map<std::string, std::string> assets_;
};

}  // namespace telemesh
