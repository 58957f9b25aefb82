#pragma once

#include <memory>
#include <span>
#include <vector>

#include "telemesh/core/stage_times.h"
#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/surface.h"
#include "telemesh/reconstruction/options.h"
#include "telemesh/reconstruction/survey.h"

namespace telemesh {

/// The shape of one frame.
struct Reconstruction {
  /// Positions and triangles. It has none if the stage is empty.
  Mesh mesh;
  /// What the mesh was made from. Methods that give an open mesh leave it empty.
  Surface surface;
  /// For each camera, the performers' pixels: its own mask, or one made from its depth.
  std::vector<const MaskImage*> masks;
  /// Whether the performers reach so far that even a grown grid cuts them off.
  bool is_clipped = false;
  /// Together, all the time from the decoded images to the mesh.
  StageTimes stages;
};

/// Reconstructs the frames of one take. After the first few it allocates nothing. A result
/// never depends on the number of threads.
class Reconstructor {
 public:
  /// `executor` must outlive this.
  Reconstructor(std::span<const Camera> cameras, const Survey& survey,
                const ReconstructionOptions& options = {}, Executor& executor = default_executor());
  Reconstructor(Reconstructor&&) noexcept;
  Reconstructor& operator=(Reconstructor&&) noexcept;
  ~Reconstructor();

  /// One instant by itself, with a frame for each camera. The result is valid until the next call,
  /// and while `views` are. Throws InputError for images that do not fit the cameras.
  const Reconstruction& reconstruct(std::span<const CameraFrame> views);

  /// A frame of the take. Noisy depth is steadied by those of the kWarmUpFrames before it that came
  /// through here or through warm_up(), in order.
  const Reconstruction& reconstruct(const FrameGroup& group);

  static constexpr int kWarmUpFrames = DepthHistory::kFrames;

  /// Takes note of a frame that is not wanted itself, so that a part of a take comes out just as it
  /// does within the whole.
  void warm_up(const FrameGroup& group);

 private:
  class Steps;
  std::unique_ptr<Steps> steps_;
};

}  // namespace telemesh
