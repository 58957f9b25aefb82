#pragma once

#include <set>
#include <string>
#include <vector>

#include "telemesh/broadcast/recorded_models.h"

namespace telemesh {

/// Gives a recorded model's frames as messages again, each after the assets that have not gone yet.
class ModelForwarder {
 public:
  /// Both must outlive this.
  ModelForwarder(const Recording& recording, const RecordedPerformer& performer)
      : recording_(&recording), models_(recording, performer) {
    if (performer.is_spectral()) spectra_.emplace(recording, performer);
  }

  /// `index` counts in the performer's frames. Throws InputError.
  std::vector<std::string> forward(std::size_t index, const MessageHeader& header);

  /// The first frame as a few bytes that name assets, for a room in which it stands still.
  std::vector<std::string> forward_still(const MessageHeader& header);

  /// The receiver has lost all assets.
  void restart() {
    sent_.clear();
    sent_bytes_ = 0;
    still_.reset();
    spectral_encoder_.restart();
  }

 private:
  void send(const Asset& asset, const MessageHeader& header, std::vector<std::string>& messages);
  std::vector<std::string> with_assets(const ModelFrame& frame, const MessageHeader& header,
                                       std::vector<std::string> messages);
  std::vector<std::string> forward_spectral(std::size_t index, const MessageHeader& header);

  const Recording* recording_;
  RecordedModels models_;
  std::optional<RecordedSpectra> spectra_;
  SpectralEncoder spectral_encoder_;
  std::set<std::string> sent_;
  std::size_t sent_bytes_ = 0;
  std::optional<ModelFrame> still_;
};

}  // namespace telemesh
