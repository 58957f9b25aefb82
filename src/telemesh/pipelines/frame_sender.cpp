#include "telemesh/pipelines/frame_sender.h"

#include "telemesh/core/input_error.h"

namespace telemesh {
BroadcastOptions live_options(const StreamJob& job) {
  BroadcastOptions options = BroadcastOptions::live();
  options.tracks.bits = job.bits.value_or(options.tracks.bits);
  if (job.color_bit_rate) {
    options.tracks.video = {.most_bits_per_second = *job.color_bit_rate};
    return options;
  }
  if (job.bit_rate)
    options.tracks.video = {.most_bits_per_second = TrackBudget::full_color_rate(*job.bit_rate)};
  options.tracks.light_bits_per_second = TrackBudget::light_color_rate(job.bit_rate.value_or(0));
  return options;
}

void check_streamable(const StreamJob& job) {
  if (job.mode == StreamMode::kAvatar && !job.skeletons.avatar) {
    throw InputError("An avatar needs a character.\nGive --avatar a rigged humanoid glTF or GLB.");
  }
  if (gives_isosurface(job.options.method)) return;
  throw InputError(
      "A stream holds closed surfaces, and this method gives open ones.\nLeave out --method.");
}

FrameSender::FrameSender(const FrameSource& source, const StreamJob& job, Uplink& uplink,
                         Executor& executor, Progress& progress, StreamReport& report)
    : cameras_(source.cameras()),
      executor_(&executor),
      job_(&job),
      uplink_(&uplink),
      progress_(&progress),
      report_(&report),
      outlet_(job, uplink),
      maker_(source, job.options, {}, executor, progress),
      broadcaster_(source, maker_, uplink.sender(), job.name, live_options(job), executor, progress,
                   job.skeletons),
      earlier_duration_s_(report.duration_s),
      earlier_bytes_(report.bytes) {
  if (outlet_.takes_poses()) poses_.emplace(job, uplink, outlet_, progress);
}

void FrameSender::restart() {
  broadcaster_.restart();
  if (poses_) poses_->restart();
}

void FrameSender::rehearse(const FrameGroup& group, std::int64_t timestamp_us) {
  if (!poses_) return;
  maker_.shape_live(group);
  broadcaster_.find_people(true);
  broadcaster_.prepare(group, {.timestamp_us = timestamp_us});
  if (const std::vector<TrackedBody>* bodies = broadcaster_.bodies())
    poses_->rehearse(*bodies, timestamp_us, [&] { return broadcaster_.frame(); });
  restart();
}

bool FrameSender::should_find_people(const TrackSet& tracks, std::size_t skipped) {
  tracking_governor_.add_frame(skipped);
  if (!poses_) return false;
  if (outlet_.is_at_poses() || !tracking_governor_.is_light()) return true;
  // On a machine that is behind, the meshes come first.
  return tracks.has(Track::kPose) && report_->frames % 2 == 0;
}

void FrameSender::encode(const TrackSet& tracks) {
  const auto publish = [&](std::string message) { outlet_.publish(std::move(message)); };
  broadcaster_.encode_lead(tracks, publish);
  if (const std::vector<TrackedBody>* bodies = broadcaster_.bodies(); bodies != nullptr && poses_) {
    poses_->send(*bodies, broadcaster_.header(), [&] {
      // While nobody who watches could use them, one stored mesh is enough.
      return tracks.has(Track::kPose) || !poses_->has_meshes() ? broadcaster_.frame()
                                                               : MosaicFrame();
    });
  }
  broadcaster_.encode_meshes(tracks, publish);
}

void FrameSender::count_bytes() {
  report_->bytes = earlier_bytes_ + outlet_.bytes() + (poses_ ? poses_->bytes() : 0);
}

void FrameSender::finish() {
  flush();
  if (poses_) poses_->finish();
  count_bytes();
}

void FrameSender::send(const FrameGroup& group, int number, std::int64_t timestamp_us,
                       Moment arrival, std::size_t skipped, const ColorLoader& load_color) {
  if (!since_start_) since_start_.emplace();
  const auto waited =
      std::chrono::duration_cast<std::chrono::microseconds>(current_moment() - arrival);
  const MessageHeader header{
      .number = number,
      .timestamp_us = timestamp_us,
      .arrival_us = unix_time_us() - waited.count() + uplink_->clock_offset_us()};
  maker_.shape_live(group);
  flush();
  keep_up(skipped);
  const bool has_poses = poses_ && poses_->is_usable();
  const TrackSet tracks = outlet_.tracks(has_poses);
  broadcaster_.find_people(should_find_people(tracks, skipped));
  broadcaster_.prepare(group, header, load_color);
  encoding_ =
      std::async(std::launch::async, [this, tracks, stages = maker_.figures().stages]() mutable {
        encode(tracks);
        stages.add(broadcaster_.stages());
        return std::move(stages);
      });
}

bool FrameSender::send(const PackedGroup& packed, Moment arrival, std::size_t skipped) {
  const ColorLoader load_color = unpacked_.unpack(packed, cameras_, *executor_);
  is_live_ = true;
  const bool has_any = has_depth(unpacked_.group().views);
  if (has_any)
    send(unpacked_.group(), packed.number, packed.timestamp_us, arrival, skipped, load_color);
  if (!unpacked_.damage().empty() && !std::exchange(has_warned_of_damage_, true))
    progress_->warn(unpacked_.damage());
  return has_any;
}

void FrameSender::flush() {
  if (!encoding_.valid()) return;
  const StageTimes stages = encoding_.get();
  count_bytes();
  report_->duration_s = earlier_duration_s_ + since_start_->elapsed_ms() / 1000;
  if (++report_->frames <= 1000) report_->stages.add(stages);
}

void FrameSender::keep_up(std::size_t skipped) {
  constexpr int kLightMosaicPixels = 600'000;
  report_->skipped += skipped;
  if (!job_->stays_sharp && !job_->skeletons.avatar && governor_.add_frame(skipped)) {
    broadcaster_.limit_mosaic(governor_.is_light() ? kLightMosaicPixels
                                                   : BroadcastOptions::live().most_mosaic_pixels);
    progress_->note(
        governor_.is_light()
            ? "Frames are being skipped, so large colour images are shrunk. --sharp keeps them."
            : "Colour is at its full resolution again.");
  }
  const bool is_above_lowest = job_->options.resolution > ReconstructionOptions::kLowestResolution;
  const bool will_step_down = is_live_ && is_above_lowest && job_->picks_resolution.value_or(true);
  if (!will_step_down && report_->frames >= 90 && report_->skipped > report_->frames / 4 &&
      !std::exchange(has_warned_, true)) {
    progress_->warn(fmt::format(
        "this machine does not keep up, so frames are skipped. {}, or reconstruct to a .tmv first "
        "and play that.",
        is_above_lowest ? "Lower --resolution" : "Use fewer cameras"));
  }
}

}  // namespace telemesh
