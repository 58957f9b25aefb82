#pragma once

#include <span>
#include <string>
#include <vector>

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/reconstruction/depth_view.h"
#include "telemesh/reconstruction/options.h"
#include "telemesh/reconstruction/stage.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {

struct CameraSurvey {
  DepthTreatment depth;
  /// See measure_noise_m().
  float noise_m = 0;
  /// Brings the camera's colours to the common exposure.
  float color_gain = 1;
};

/// What holds for a whole take. With it, any part of the take can be reconstructed alone.
struct Survey {
  Stage stage;
  Eigen::Vector3f voxel_size_m = Eigen::Vector3f::Zero();
  std::vector<CameraSurvey> cameras;
  /// How the foreground is found, in a sentence for the user.
  std::string foreground_note;
};

/// A quick pass over a fixed sample of the source's frames. Frames that cannot be read are passed
/// over. Throws InputError if none can, or if the stage is empty in all.
Survey survey_take(const FrameSource& source, const ReconstructionOptions& options,
                   Executor& executor = default_executor());

/// The survey of a single instant, with one frame for each camera.
Survey survey_frames(std::span<const Camera> cameras, std::span<const CameraFrame> views,
                     const ReconstructionOptions& options, Executor& executor = default_executor());

/// Throws InputError unless there is one frame for each camera, with images of its lenses' sizes.
void check_views(std::span<const Camera> cameras, std::span<const CameraFrame> views);

}  // namespace telemesh
