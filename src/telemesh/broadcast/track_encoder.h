#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/codec/mesh_frame.h"
#include "telemesh/codec/message.h"
#include "telemesh/codec/surface_codec.h"
#include "telemesh/media/h264.h"

namespace telemesh {

struct TrackOptions {
  /// See SurfaceCodec::encode. The light level has two fewer.
  int bits = SurfaceCodec::kDefaultBits;
  /// The light level gets a sixth of its limit.
  H264Options video = {};
  int jpeg_quality = 80;
  /// If not 0, the light level's limit in place of that sixth.
  int light_bits_per_second = 0;
};

/// What the mesh tracks carry of one frame.
struct MosaicFrame {
  const Surface* surface;
  /// Without tiles the frame has no colour.
  const MosaicLayout* layout;
  const ColorImage* mosaic;
  /// The surface as SurfaceCodec gave it, if that is at hand and is to be kept.
  std::string_view surface_bytes = {};
};

/// Takes each message as soon as it is made.
using MessageSink = FunctionRef<void(std::string message)>;

/// Turns one performer's frames into messages of the four mesh tracks.
class TrackEncoder {
 public:
  /// `executor` must outlive this.
  TrackEncoder(const TrackOptions& options, Executor& executor)
      : options_(options), executor_(&executor) {}

  /// A message for each mesh track among `tracks`, the full level first, with the sender, number
  /// and times of `header`. A group begins when the layout changes, after a second, and on a track
  /// that the last call did not ask for. Throws InputError.
  void encode(const MosaicFrame& frame, const MessageHeader& header, const TrackSet& tracks,
              MessageSink sink);

  /// Makes the next frame a key frame.
  void restart() {
    for (Level& level : levels_) level.video.reset();
  }

  /// Forgets what earlier frames spent too, so that the next is coded as if it were the first.
  void reset() {
    restart();
    for (Level& level : levels_) {
      level.timestamp_us.reset();
      level.debt_bits = 0;
    }
  }

 private:
  /// The full or the light resolution, and its two tracks.
  struct Level {
    Track video_track;
    Track jpeg_track;
    /// Absent between groups.
    std::optional<H264Encoder> video = {};
    MosaicLayout layout = {};
    std::int64_t key_timestamp_us = 0;
    /// Of the last frame of video.
    std::optional<std::int64_t> timestamp_us = {};
    double debt_bits = 0;
    SurfaceCodec codec = {};
  };

  std::string encode_video(Level& level, const ColorImage& mosaic, std::int64_t timestamp_us) const;
  void encode_level(Level& level, const MosaicFrame& frame, MessageHeader header,
                    const TrackSet& tracks, MessageSink sink);

  TrackOptions options_;
  Executor* executor_;
  std::array<Level, 2> levels_ = {Level{Track::kMesh, Track::kMeshJpeg},
                                  Level{Track::kMeshLight, Track::kMeshJpegLight}};
  Surface coarse_;
  ColorImage half_mosaic_;
};

}  // namespace telemesh
