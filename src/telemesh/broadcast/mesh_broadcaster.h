#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/broadcast/tile_cutter.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/codec/message.h"
#include "telemesh/codec/surface_codec.h"
#include "telemesh/media/h264.h"
#include "telemesh/reconstruction/reconstructor.h"

namespace telemesh {

struct BroadcastOptions {
  /// See SurfaceCodec::encode. The light level has two fewer.
  int bits = SurfaceCodec::kDefaultBits;
  /// The cameras' images are shrunk by a whole factor until the mosaic has no more pixels than
  /// this.
  int most_mosaic_pixels = 4096 * 2048;
  H264Options video = {};
  int jpeg_quality = 80;
  bool with_color = true;

  /// For a link: a mosaic that one core encodes 30 times a second, in 3 Mbit/s.
  static BroadcastOptions live() {
    return {.most_mosaic_pixels = 2'200'000, .video = {26, 3'000'000}};
  }
};

/// The sender of the mesh representation: reconstructed frames in, messages of the mesh tracks out.
class MeshBroadcaster {
 public:
  /// Each chunk of this many frame numbers begins with a key frame, and owes nothing to earlier
  /// ones.
  static constexpr int kFramesInChunk = 30;

  /// `executor` must outlive this.
  MeshBroadcaster(std::uint32_t sender, std::span<const Camera> cameras, const Survey& survey,
                  const BroadcastOptions& options, Executor& executor);

  /// A message for each mesh track among `tracks`, from the reconstruction of `group`. A track that
  /// the last call did not ask for begins with a key frame. Throws InputError for a reconstruction
  /// that is not an isosurface.
  std::vector<std::string> encode(const Reconstruction& reconstruction, const FrameGroup& group,
                                  const TrackSet& tracks, std::int64_t arrival_us = 0);

  /// Makes the next frame a key frame.
  void restart() {
    for (Level& level : levels_) level.video.reset();
  }

  /// Of the last call.
  [[nodiscard]] const StageTimes& stages() const { return stages_; }

 private:
  /// The full or the light resolution, and its two tracks.
  struct Level {
    Track video_track;
    Track jpeg_track;
    MosaicPlan plan = {};
    ColorImage mosaic = {};
    /// Absent between groups.
    std::optional<H264Encoder> video = {};
    int key_number = 0;
    std::int64_t key_timestamp_us = 0;
    SurfaceCodec codec = {};
  };

  bool begin_group_if_due(Level& level, const Mesh& mesh, const FrameGroup& group);
  void encode_level(Level& level, const Reconstruction& reconstruction, const FrameGroup& group,
                    const TrackSet& tracks, MessageHeader header,
                    std::vector<std::string>& messages);

  std::uint32_t sender_;
  BroadcastOptions options_;
  Executor* executor_;
  std::vector<Viewpoint> viewpoints_;
  std::vector<TileCutter> cutters_;
  std::array<Level, 2> levels_ = {Level{Track::kMesh, Track::kMeshJpeg},
                                  Level{Track::kMeshLight, Track::kMeshJpegLight}};
  Surface coarse_;
  StageTimes stages_;
};

}  // namespace telemesh
