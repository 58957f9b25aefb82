#pragma once

#include "telemesh/broadcast/spectral_source.h"
#include "telemesh/deformation/green_coordinates.h"
#include "telemesh/network/uplink.h"
#include "telemesh/pipelines/deforming_input.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {

/// One model in a cage. In a room it is the owner: viewers send it their drags, and everyone gets
/// the bent shape as a deforming object. Failures are InputErrors.
class EditableObject {
 public:
  /// Of the input's rest shape. Without a file for the cage, one is made.
  EditableObject(DeformingInput& input, const std::filesystem::path& cage, Executor& executor);

  /// Goes on until `progress` cancels it.
  void stream(const StreamJob& job, std::unique_ptr<Uplink> uplink, Progress& progress,
              StreamReport& report);

 private:
  GreenCoordinates coordinates_;
  SpectralSource source_;
};

}  // namespace telemesh
