#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/broadcast/mosaic_plan.h"
#include "telemesh/broadcast/tile_cutter.h"
#include "telemesh/broadcast/track_encoder.h"
#include "telemesh/reconstruction/reconstructor.h"

namespace telemesh {

struct BroadcastOptions {
  TrackOptions tracks = {};
  /// The cameras' images are shrunk by a whole factor until the mosaic has no more pixels than
  /// this.
  int most_mosaic_pixels = 4096 * 2048;
  bool with_color = true;

  /// For a link: a mosaic that one core encodes 30 times a second, in 3 Mbit/s.
  static BroadcastOptions live() {
    return {.tracks = {.video = {26, 3'000'000}}, .most_mosaic_pixels = 2'200'000};
  }
};

/// The sender of the mesh representation: reconstructed frames in, messages of the mesh tracks out.
class MeshBroadcaster {
 public:
  /// Each chunk of this many frame numbers begins with a key frame, and owes nothing to earlier
  /// ones.
  static constexpr int kFramesInChunk = 30;

  /// `executor` must outlive this.
  MeshBroadcaster(std::span<const Camera> cameras, const Survey& survey,
                  const BroadcastOptions& options, Executor& executor);

  /// As TrackEncoder::encode, from the reconstruction of `views`. Throws InputError for a
  /// reconstruction that is not an isosurface.
  std::vector<std::string> encode(const Reconstruction& reconstruction,
                                  std::span<const CameraFrame> views, const MessageHeader& header,
                                  const TrackSet& tracks);

  /// Makes the next frame a key frame.
  void restart() { planned_chunk_.reset(); }

  /// Of the last call.
  [[nodiscard]] const StageTimes& stages() const { return stages_; }

 private:
  void plan_if_due(const Mesh& mesh, std::span<const CameraFrame> views, int number);

  BroadcastOptions options_;
  Executor* executor_;
  std::vector<Viewpoint> viewpoints_;
  std::vector<TileCutter> cutters_;
  MosaicPlan plan_;
  std::optional<int> planned_chunk_;
  ColorImage mosaic_;
  TrackEncoder encoder_;
  StageTimes stages_;
};

}  // namespace telemesh
