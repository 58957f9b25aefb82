#pragma once

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/progress.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {

/// What one frame cost, and gave.
struct FrameFigures {
  int number = 0;
  std::int64_t timestamp_us = 0;
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  /// The wall time from decoded depth images to the finished indexed mesh.
  double geometry_ms = 0;
  /// Those of the geometry, and then the rest.
  StageTimes stages;
};

/// Turns the frames of one source into painted meshes, and tells the user what it chose.
class MeshMaker {
 public:
  /// Surveys the source. All references must outlive this. Throws InputError.
  MeshMaker(const FrameSource& source, const ReconstructionOptions& options,
            const PaintOptions& paint_options, Executor& executor, Progress& progress);

  [[nodiscard]] const Survey& survey() const { return survey_; }

  /// Reads the few frames before it from the source, unless they were the last ones made. Throws
  /// FrameError if the stage is empty in this frame.
  void shape(const FrameGroup& group);

  /// As shape(), for a stream that cannot wait: it reads no other frames, and the stage may be
  /// empty.
  void shape_live(const FrameGroup& group);

  /// What the last of those two made.
  [[nodiscard]] const Reconstruction& shaped() const { return *shaped_; }

  /// Colours what shape() made of the same frame.
  Mesh paint(const FrameGroup& group);

  Mesh make(const FrameGroup& group) {
    shape(group);
    return paint(group);
  }

  /// Of the last frame.
  [[nodiscard]] const FrameFigures& figures() const { return figures_; }

 private:
  void warm_up_for(int number);

  const FrameSource* source_;
  Progress* progress_;
  Survey survey_;
  Reconstructor reconstructor_;
  Painter painter_;
  const Reconstruction* shaped_ = nullptr;
  FrameFigures figures_;
  int last_number_ = -1;
};

}  // namespace telemesh
