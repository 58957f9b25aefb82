#include "telemesh/pipelines/mesh_maker.h"

#include <algorithm>
#include <utility>

#include "telemesh/pipelines/frame_loop.h"

namespace telemesh {

MeshMaker::MeshMaker(const FrameSource& source, const ReconstructionOptions& options,
                     const PaintOptions& paint_options, Executor& executor, Progress& progress)
    : source_(&source),
      progress_(&progress),
      survey_(survey_take(source, options, executor)),
      reconstructor_(source.cameras(), survey_, options, executor),
      painter_(source.cameras(), survey_, paint_options, executor) {
  progress.note(survey_.foreground_note);
  if (is_one_sided(source.cameras())) {
    progress.note("No camera sees the back, so it is guessed from the outline.");
  }
}

void MeshMaker::warm_up_for(int number) {
  const int last = std::exchange(last_number_, number);
  if (std::ranges::none_of(survey_.cameras, [](const auto& c) { return c.depth.flicker_m > 0; }))
    return;
  const int first = std::max(number - Reconstructor::kWarmUpFrames, last < number ? last + 1 : 0);
  FrameGroup group;
  for (int earlier = first; earlier < number; ++earlier) {
    if (!std::ranges::binary_search(source_->frame_numbers(), earlier)) continue;
    try {
      source_->read(earlier, group);
    } catch (const InputError&) {
      continue;
    }
    reconstructor_.warm_up(group);
  }
}

void MeshMaker::shape_live(const FrameGroup& group) {
  const Stopwatch stopwatch;
  const Reconstruction& reconstruction = reconstructor_.reconstruct(group);
  figures_ = {group.number,
              group.timestamp_us,
              reconstruction.mesh.positions.size(),
              reconstruction.mesh.triangles.size(),
              stopwatch.elapsed_ms(),
              reconstruction.stages};
  shaped_ = &reconstruction;
}

void MeshMaker::shape(const FrameGroup& group) {
  warm_up_for(group.number);
  shape_live(group);
  if (shaped_->mesh.triangles.empty()) {
    throw FrameError(
        "{}: the stage is empty in frame {}.\nIf the performer has left the volume that the "
        "cameras share, give a larger one with --bounds.",
        source_->name(), group.number);
  }
  if (shaped_->is_clipped) {
    progress_->warn(fmt::format(
        "frame {}: the foreground is far larger than elsewhere in the take, and is cut off. Say "
        "where the performer is with --bounds.",
        group.number));
  }
}

Mesh MeshMaker::paint(const FrameGroup& group) {
  Mesh mesh = painter_.paint(*shaped_, group.views);
  figures_.stages.add(painter_.stages());
  return mesh;
}

}  // namespace telemesh
