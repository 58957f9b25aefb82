#pragma once

#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/face/depth_alignment.h"
#include "telemesh/face/face_chart.h"

namespace telemesh {

/// Cells along a side of the chart. One is about 1.6 mm of a face.
inline constexpr int kReliefSide = 170;

/// A face's surface, on the chart.
struct FaceRelief {
  Image<float> radii{kReliefSide, kReliefSide};
  /// 1 for each frame that saw the cell squarely. Where it is 0, the radius means nothing.
  Image<float> weights{kReliefSide, kReliefSide};
};

/// The head in one frame, cut from its background.
struct FaceView {
  /// It must outlive the view.
  const CameraFrame* frame = nullptr;
  DepthFit fit;
  /// In the camera's frame.
  Mesh surface;
  /// For each vertex, from 0 to 1: low where the surface turns away, and beside edges.
  std::vector<float> confidences;

  FaceView(const Camera& camera, const CameraFrame& seen, const DepthFit& rough);
};

/// The mean of the views, each at its pose, without what most of them contradict.
FaceRelief fuse_views(std::span<const FaceView> views, Executor& executor);

/// Some hundreds of points of a relief's well seen middle, without its noise.
std::vector<SurfaceSample> samples_of(const FaceRelief& relief);

/// How far around the head a relief reaches without a break.
FaceOutline seen_outline(const FaceRelief& relief);

/// old_from_new, for the frame near the relief's own in which it is most its own mirror image, and
/// has its nose at the ordinary height.
Eigen::Isometry3f own_frame_of(const FaceRelief& relief);

}  // namespace telemesh
