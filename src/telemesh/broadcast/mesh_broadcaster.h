#pragma once

#include <functional>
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
  /// encode() runs beside other work, and leaves the executor to that.
  bool encodes_beside = false;

  /// For a link: a mosaic that one core encodes 30 times a second, in 3 Mbit/s.
  static BroadcastOptions live() {
    return {.tracks = {.video = {25, 3'000'000}},
            .most_mosaic_pixels = 2'200'000,
            .encodes_beside = true};
  }
};

/// Fills in a part of one camera's colour image. Decoding is the largest cost of live capture, and
/// the performer covers a small part of each picture. Threads call it at once for different
/// cameras.
using ColorLoader = std::function<void(std::size_t camera, const PixelRect& rect)>;

/// The sender of the mesh representation: reconstructed frames in, messages of the mesh tracks out.
class MeshBroadcaster {
 public:
  /// A mosaic is planned for at most this many frame numbers, and then comes a key frame.
  static constexpr int kFramesInPlan = 30;

  /// `executor` must outlive this.
  MeshBroadcaster(std::span<const Camera> cameras, const Survey& survey,
                  const BroadcastOptions& options, Executor& executor);

  /// Takes what it needs of a frame: the reconstruction's surface, and the performer's pixels in
  /// `views`. Throws InputError for a reconstruction that is not an isosurface.
  void cut(const Reconstruction& reconstruction, std::span<const CameraFrame> views, int number,
           const ColorLoader& load_color = {});

  /// The same, and it calls `meanwhile` on the first thread that has no camera left to cut.
  void cut(const Reconstruction& reconstruction, std::span<const CameraFrame> views, int number,
           const ColorLoader& load_color, FunctionRef<void()> meanwhile);

  /// What cut() took.
  [[nodiscard]] MosaicFrame frame() const { return {&surface_, &plan_.layout, &mosaic_}; }

  /// TrackEncoder::encode of that frame. It touches nothing outside this object, so another thread
  /// may call it while the next frame is reconstructed.
  void encode(const MessageHeader& header, const TrackSet& tracks, MessageSink sink);

  /// Changes BroadcastOptions::most_mosaic_pixels, from the next key frame on.
  void limit_mosaic(int most_pixels) { options_.most_mosaic_pixels = most_pixels; }

  /// Makes the next frame a key frame.
  void restart() { planned_at_.reset(); }

  /// See TrackEncoder.
  void reset() {
    restart();
    encoder_.reset();
  }

  /// Of the last frame.
  [[nodiscard]] const StageTimes& stages() const { return stages_; }

 private:
  void plan_if_due(const Mesh& mesh, std::span<const CameraFrame> views, int number);

  BroadcastOptions options_;
  Executor* executor_;
  std::vector<Viewpoint> viewpoints_;
  std::vector<TileCutter> cutters_;
  MosaicPlan plan_;
  std::optional<int> planned_at_;
  Surface surface_;
  ColorImage mosaic_;
  TrackEncoder encoder_;
  StageTimes stages_;
};

}  // namespace telemesh
