#include "telemesh/broadcast/mesh_broadcaster.h"

#include <atomic>

#include "telemesh/core/input_error.h"

namespace telemesh {

MeshBroadcaster::MeshBroadcaster(std::span<const Camera> cameras, const Survey& survey,
                                 const BroadcastOptions& options, Executor& executor)
    : options_(options),
      executor_(&executor),
      encoder_(options.tracks, options.encodes_beside ? serial_executor() : executor) {
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    viewpoints_.push_back(cameras[k].color_viewpoint());
    cutters_.emplace_back(cameras[k], survey.cameras.at(k).color_gain);
  }
}

void MeshBroadcaster::plan_if_due(const Mesh& mesh, std::span<const CameraFrame> views,
                                  int number) {
  std::vector<Viewpoint> with_color = viewpoints_;
  for (std::size_t k = 0; k < with_color.size(); ++k) {
    if (!options_.with_color || views[k].color.empty()) with_color[k].lens = {};
  }
  if (planned_at_ && number > *planned_at_ && number - *planned_at_ < kFramesInPlan &&
      still_fits(plan_, mesh, with_color))
    return;
  plan_ = plan_mosaic(mesh, with_color, options_.most_mosaic_pixels);
  planned_at_ = number;
  mosaic_.assign(plan_.layout.width, plan_.layout.height, {128, 128, 128});
  encoder_.restart();
}

void MeshBroadcaster::cut(const Reconstruction& reconstruction, std::span<const CameraFrame> views,
                          int number, const ColorLoader& load_color) {
  cut(reconstruction, views, number, load_color, [] {});
}

void MeshBroadcaster::cut(const Reconstruction& reconstruction, std::span<const CameraFrame> views,
                          int number, const ColorLoader& load_color,
                          FunctionRef<void()> meanwhile) {
  if (reconstruction.surface.crossings.size() != reconstruction.mesh.positions.size()) {
    throw InputError(
        "A stream holds closed surfaces, and this method gives an open one.\nLeave out --method, "
        "or write .glb, .obj or .ply.");
  }
  stages_.clear();
  StageClock clock(stages_);
  plan_if_due(reconstruction.mesh, views, number);
  // An executor takes its tasks in any order.
  std::atomic<std::size_t> begun = 0;
  executor_->for_each(plan_.sources.size() + 1, [&](std::size_t /*task*/) {
    const std::size_t t = begun++;
    if (t == plan_.sources.size()) return meanwhile();
    const std::size_t k = plan_.sources[t].camera;
    cutters_[k].cut(reconstruction.mesh, views[k], *reconstruction.masks[k], plan_.sources[t],
                    plan_.layout.tiles[t], mosaic_, [&](const PixelRect& rect) {
                      if (load_color) load_color(k, rect);
                    });
  });
  surface_ = reconstruction.surface;
  clock.finish("mosaic");
}

void MeshBroadcaster::encode(const MessageHeader& header, const TrackSet& tracks,
                             MessageSink sink) {
  StageClock clock(stages_);
  encoder_.encode(frame(), header, tracks, sink);
  clock.finish("encoding");
}

}  // namespace telemesh
