#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/video_encoder.h"

namespace telemesh {

/// Whether the name ends in .png or .mp4.
bool is_overlay_output(const std::filesystem::path& path);

/// Draws skeletons on the cameras' depth images. A video has every frame and all of each image. A
/// picture has a row for each camera, and close views of a few frames. Failures are InputErrors.
class SkeletonOverlay {
 public:
  /// `numbers` are the frames that will come. `source` must outlive this.
  SkeletonOverlay(const std::filesystem::path& path, const FrameSource& source,
                  std::span<const int> numbers);

  /// `masks` are those of a Reconstruction.
  void add(const FrameGroup& group, std::span<const MaskImage* const> masks,
           std::span<const TrackedBody> bodies);
  void commit();

 private:
  std::span<const Camera> cameras_;
  OutputFile file_;
  /// For a picture.
  std::vector<int> shown_;
  int columns_ = 1;
  int tile_width_ = 0;
  ColorImage sheet_;
  std::unique_ptr<Mp4Encoder> video_;
};

}  // namespace telemesh
