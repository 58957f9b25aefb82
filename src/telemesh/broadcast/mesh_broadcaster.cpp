#include "telemesh/broadcast/mesh_broadcaster.h"

#include "telemesh/core/input_error.h"
#include "telemesh/geometry/coarse_surface.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

namespace {

constexpr std::int64_t kLongestGroupUs = 1'000'000;

}  // namespace

MeshBroadcaster::MeshBroadcaster(std::uint32_t sender, std::span<const Camera> cameras,
                                 const Survey& survey, const BroadcastOptions& options,
                                 Executor& executor)
    : sender_(sender), options_(options), executor_(&executor) {
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    viewpoints_.push_back(cameras[k].color_viewpoint());
    cutters_.emplace_back(cameras[k], survey.cameras.at(k).color_gain);
  }
}

bool MeshBroadcaster::begin_group_if_due(Level& level, const Mesh& mesh, const FrameGroup& group) {
  std::vector<Viewpoint> with_color = viewpoints_;
  for (std::size_t k = 0; k < with_color.size(); ++k) {
    if (!options_.with_color || group.views[k].color.empty()) with_color[k].lens = {};
  }
  if (level.video && group.number / kFramesInChunk == level.key_number / kFramesInChunk &&
      group.timestamp_us - level.key_timestamp_us < kLongestGroupUs &&
      still_fits(level.plan, mesh, with_color)) {
    return false;
  }
  const bool is_light = is_light_track(level.video_track);
  level.plan = plan_mosaic(mesh, with_color, options_.most_mosaic_pixels / (is_light ? 4 : 1),
                           is_light ? 2 : 1);
  level.mosaic.assign(level.plan.layout.width, level.plan.layout.height, {128, 128, 128});
  level.video.reset();
  level.key_number = group.number;
  level.key_timestamp_us = group.timestamp_us;
  return true;
}

void MeshBroadcaster::encode_level(Level& level, const Reconstruction& reconstruction,
                                   const FrameGroup& group, const TrackSet& tracks,
                                   MessageHeader header, std::vector<std::string>& messages) {
  StageClock clock(stages_);
  const bool is_light = is_light_track(level.video_track);
  const bool is_key = begin_group_if_due(level, reconstruction.mesh, group);
  const MosaicPlan& plan = level.plan;
  executor_->for_each(plan.sources.size(), [&](std::size_t t) {
    const std::size_t k = plan.sources[t].camera;
    cutters_[k].cut(reconstruction.mesh, group.views[k], *reconstruction.masks[k], plan.sources[t],
                    plan.layout.tiles[t], level.mosaic);
  });
  clock.finish("mosaic");

  const bool has_color = !plan.sources.empty();
  std::string video;
  std::string jpeg;
  Result<std::string> surface = std::string();
  executor_->for_each(2, [&](std::size_t task) {
    if (task == 0 && has_color && tracks.has(level.video_track)) {
      H264Options quality = options_.video;
      if (is_light) quality = {quality.rate_factor + 3, quality.most_bits_per_second / 6};
      if (is_key) level.video.emplace(plan.layout.width, plan.layout.height, quality);
      video = level.video->encode(level.mosaic);
    } else if (task == 1) {
      if (is_light) coarsen(reconstruction.surface, coarse_);
      surface = level.codec.encode(is_light ? coarse_ : reconstruction.surface,
                                   options_.bits - (is_light ? 2 : 0), *executor_);
      if (has_color && tracks.has(level.jpeg_track))
        jpeg = encode_jpeg(level.mosaic, options_.jpeg_quality);
    }
  });
  if (!surface) {
    throw InputError("Frame {}: {}.\nChoose a lower --resolution.", group.number,
                     surface.error().message);
  }

  for (const Track track : {level.video_track, level.jpeg_track}) {
    if (!tracks.has(track)) continue;
    header.track = track;
    header.is_key = is_key || is_jpeg_track(track);
    MeshFrame frame{
        .surface = *surface, .color = is_jpeg_track(track) ? jpeg : video, .layout = {}};
    if (has_color) frame.color_codec = is_jpeg_track(track) ? ColorCodec::kJpeg : ColorCodec::kH264;
    if (has_color && header.is_key) frame.layout = plan.layout;
    messages.push_back(write_message(header, write_mesh_frame(frame)));
  }
  clock.finish("encoding");
}

std::vector<std::string> MeshBroadcaster::encode(const Reconstruction& reconstruction,
                                                 const FrameGroup& group, const TrackSet& tracks,
                                                 std::int64_t arrival_us) {
  if (reconstruction.surface.crossings.size() != reconstruction.mesh.positions.size()) {
    throw InputError(
        "A stream holds closed surfaces, and this method gives an open one.\nLeave out --method, "
        "or write .glb, .obj or .ply.");
  }
  stages_.clear();
  const MessageHeader header{.sender = sender_,
                             .number = group.number,
                             .timestamp_us = group.timestamp_us,
                             .arrival_us = arrival_us};
  std::vector<std::string> messages;
  for (Level& level : levels_) {
    if (!tracks.has(level.video_track)) level.video.reset();
    if (tracks.has(level.video_track) || tracks.has(level.jpeg_track)) {
      encode_level(level, reconstruction, group, tracks, header, messages);
    }
  }
  return messages;
}

}  // namespace telemesh
