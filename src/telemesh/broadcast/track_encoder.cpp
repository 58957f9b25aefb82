#include "telemesh/broadcast/track_encoder.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/geometry/coarse_surface.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

bool is_same_layout(const MosaicLayout& a, const MosaicLayout& b) {
  return a.width == b.width && a.height == b.height &&
         std::ranges::equal(a.tiles, b.tiles, [](const MosaicTile& s, const MosaicTile& t) {
           return s.x == t.x && s.y == t.y && s.viewpoint.lens == t.viewpoint.lens &&
                  s.viewpoint.camera_from_world.matrix() == t.viewpoint.camera_from_world.matrix();
         });
}

MosaicLayout halved(MosaicLayout layout) {
  // H.264 needs even sides.
  layout.width = (layout.width + 3) / 4 * 2;
  layout.height = (layout.height + 3) / 4 * 2;
  for (MosaicTile& tile : layout.tiles) {
    const PixelRect rect = tile.rect();
    tile.x /= 2;
    tile.y /= 2;
    tile.viewpoint.lens = tile.viewpoint.lens.scaled(0.5).cropped(
        {0, 0, (rect.width + 1) / 2, (rect.height + 1) / 2});
  }
  return layout;
}

void halve(const ColorImage& image, int width, int height, ColorImage& half) {
  half.assign(width, height, {});
  for (int y = 0; y < height; ++y) {
    const Rgb* upper = &image(0, std::min(2 * y, image.height() - 1));
    const Rgb* lower = &image(0, std::min(2 * y + 1, image.height() - 1));
    Rgb* row = &half(0, y);
    for (int x = 0; x < width; ++x) {
      const int left = std::min(2 * x, image.width() - 1);
      const int right = std::min(2 * x + 1, image.width() - 1);
      for (int c = 0; c < 3; ++c) {
        row[x][c] = static_cast<std::uint8_t>(
            (upper[left][c] + upper[right][c] + lower[left][c] + lower[right][c] + 2) / 4);
      }
    }
  }
}

}  // namespace

std::string TrackEncoder::encode_video(Level& level, const ColorImage& mosaic,
                                       std::int64_t timestamp_us) const {
  H264Options quality = options_.video;
  if (is_light_track(level.video_track))
    quality = {quality.rate_factor + 3, options_.light_bits_per_second > 0
                                            ? options_.light_bits_per_second
                                            : quality.most_bits_per_second / 6};
  // Each group has an encoder of its own, so the limit across groups is kept here.
  const std::int64_t last_us =
      std::exchange(level.timestamp_us, timestamp_us).value_or(timestamp_us);
  const double interval_s =
      timestamp_us > last_us ? static_cast<double>(timestamp_us - last_us) / 1e6 : 1.0 / 30;
  level.debt_bits = std::max(level.debt_bits - interval_s * quality.most_bits_per_second, 0.0);
  if (!level.video) {
    quality.frames_per_second =
        static_cast<int>(std::lround(std::clamp(1 / interval_s, 30.0, 240.0)));
    quality.debt_bits = level.debt_bits;
    level.video.emplace(level.layout.width, level.layout.height, quality);
  }
  std::string packet = level.video->encode(mosaic);
  level.debt_bits += 8.0 * static_cast<double>(packet.size());
  return packet;
}

void TrackEncoder::encode_level(Level& level, const MosaicFrame& frame, MessageHeader header,
                                const TrackSet& tracks, MessageSink sink) {
  const bool is_light = is_light_track(level.video_track);
  const bool has_color = !frame.layout->tiles.empty();
  const std::int64_t age_us = header.timestamp_us - level.key_timestamp_us;
  const bool is_key = !level.video || !has_color || age_us >= kLongestGroupUs || age_us < 0 ||
                      !is_same_layout(level.layout, *frame.layout);
  if (is_key) {
    level.video.reset();
    level.layout = *frame.layout;
    level.key_timestamp_us = header.timestamp_us;
  }

  std::string video;
  std::string jpeg;
  Result<std::string> surface = std::string(frame.surface_bytes);
  executor_->for_each(2, [&](std::size_t task) {
    if (task == 0 && has_color && tracks.has(level.video_track)) {
      video = encode_video(level, *frame.mosaic, header.timestamp_us);
    } else if (task == 1) {
      if (frame.surface_bytes.empty()) {
        surface =
            level.codec.encode(*frame.surface, options_.bits - (is_light ? 2 : 0), *executor_);
      }
      if (has_color && tracks.has(level.jpeg_track)) {
        jpeg = encode_jpeg(*frame.mosaic, options_.jpeg_quality);
      }
    }
  });
  if (!surface) {
    throw InputError("Frame {}: {}.\nChoose a lower --resolution.", header.number,
                     surface.error().message);
  }
  for (const Track track : {level.video_track, level.jpeg_track}) {
    if (!tracks.has(track)) continue;
    header.track = track;
    header.is_key = is_key || is_jpeg_track(track);
    MeshFrame payload{
        .surface = *surface, .color = is_jpeg_track(track) ? jpeg : video, .layout = {}};
    if (has_color)
      payload.color_codec = is_jpeg_track(track) ? ColorCodec::kJpeg : ColorCodec::kH264;
    if (has_color && header.is_key) payload.layout = level.layout;
    sink(write_message(header, write_mesh_frame(payload)));
  }
}

void TrackEncoder::encode(const MosaicFrame& frame, const MessageHeader& header,
                          const TrackSet& tracks, MessageSink sink) {
  for (Level& level : levels_) {
    if (!tracks.has(level.video_track)) level.video.reset();
    if (!tracks.has(level.video_track) && !tracks.has(level.jpeg_track)) continue;
    if (!is_light_track(level.video_track)) {
      encode_level(level, frame, header, tracks, sink);
      continue;
    }
    const MosaicLayout layout = halved(*frame.layout);
    executor_->for_each(2, [&](std::size_t task) {
      if (task == 0) coarsen(*frame.surface, coarse_);
      if (task == 1 && !layout.tiles.empty())
        halve(*frame.mosaic, layout.width, layout.height, half_mosaic_);
    });
    encode_level(level, {&coarse_, &layout, &half_mosaic_}, header, tracks, sink);
  }
}

}  // namespace telemesh
