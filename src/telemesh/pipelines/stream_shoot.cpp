#include "telemesh/pipelines/stream_shoot.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/pipelines/frame_sender.h"
#include "telemesh/pipelines/live_resolution.h"
#include "telemesh/pipelines/pacing.h"

namespace telemesh {
namespace {

class ShootStreamer {
 public:
  ShootStreamer(Shoot& shoot, StreamJob job, std::unique_ptr<Uplink> uplink, Executor& executor,
                Progress& progress, StreamReport& report)
      : shoot_(&shoot),
        job_(std::move(job)),
        uplink_(std::move(uplink)),
        executor_(&executor),
        progress_(&progress),
        report_(&report) {
    if (job_.name.empty()) job_.name = performer_name_of(shoot.folder());
  }

  void run() {
    job_.on_ready();
    while (true) {
      progress_->advance("streaming", 0, 0);
      if (!sender_ || is_outdated_) survey();
      if (!sender_) {
        wait_until(current_moment() + std::chrono::milliseconds(500), *progress_);
        continue;
      }
      if (!uplink_->is_watched()) sender_->flush();
      if (sender_->is_flushed() && rest_while_unwatched({&uplink_, 1}, *progress_)) {
        sender_->restart();
        last_number_.reset();
      }
      if (const auto group = shoot_->desk().wait_for_group(last_number_.value_or(-1),
                                                           std::chrono::milliseconds(100))) {
        send(*group);
      } else if (current_moment() - last_sent_ > std::chrono::seconds(2)) {
        leave("No frames come from the cameras.");
      }
    }
  }

 private:
  void say_once(const std::string& line) {
    if (std::exchange(last_said_, line) != line) progress_->note(line);
  }

  void leave(const std::string& why) {
    say_once(why);
    if (!sender_) return;
    sender_.reset();
    uplink_->publish(farewell_packet(uplink_->sender(), true)->bytes);
  }

  void survey() {
    revision_ = shoot_->revision();
    is_outdated_ = false;
    const ShootCameras connected = shoot_->cameras().connected();
    const ShootCameras placed = connected.calibrated();
    if (connected.cameras.empty()) return leave("Waiting for nodes.");
    if (placed.cameras.empty())
      return leave("No camera is calibrated. Calibrate on the operator's page.");
    std::vector<PackedGroup> groups = shoot_->collect(3, 100'000, "streaming", *progress_);
    if (groups.empty()) return leave("No frames come from the cameras.");
    const PackedGroup first = groups.front();
    const PackedGroup last = groups.back();
    std::unique_ptr<HeldFrames> source = placed.hold(std::move(groups));
    if (sender_) sender_->flush();
    try {
      if (job_.picks_resolution.value_or(true) && picked_for_ != placed.cameras.size()) {
        job_.options.resolution =
            pick_live_resolution(*source, job_, &last, last.number - first.number,
                                 last.timestamp_us - first.timestamp_us, *executor_, *progress_);
        picked_for_ = placed.cameras.size();
      }
      sender_ =
          std::make_unique<FrameSender>(*source, job_, *uplink_, *executor_, *progress_, *report_);
    } catch (const InputError&) {
      return leave("Waiting for someone on the stage.");
    }
    source_ = std::move(source);
    calibrated_.clear();
    for (const Camera& camera : shoot_->cameras().calibrated().cameras)
      calibrated_.insert(camera.name);
    last_number_.reset();
    last_sent_ = current_moment();
    say_once(fmt::format("Live from {}.", count_of(placed.cameras.size(), "camera")));
  }

  void send(const PackedGroup& packed) {
    const auto skipped = static_cast<std::size_t>(
        packed.number - std::exchange(last_number_, packed.number).value_or(packed.number - 1) - 1);
    is_outdated_ = shoot_->revision() != revision_ ||
                   std::ranges::any_of(packed.frames, [&](const auto& entry) {
                     return calibrated_.contains(entry.first) &&
                            std::ranges::count(source_->cameras(), entry.first, &Camera::name) == 0;
                   });
    if (is_outdated_ || master_time_us() - packed.arrival_us > 1'000'000) return;
    const Moment now = current_moment();
    if (!sender_->send(
            packed, now - std::chrono::microseconds(master_time_us() - packed.arrival_us), skipped))
      return;
    last_sent_ = now;
    // The voxels were sized for what stood there at the survey, which may have been a chair.
    clipped_frames_ = sender_->maker().shaped().is_clipped ? clipped_frames_ + 1 : 0;
    is_outdated_ = clipped_frames_ % 30 == 29;
    keep_rate(skipped);
  }

  void keep_rate(std::size_t skipped) {
    int& resolution = job_.options.resolution;
    if (!job_.picks_resolution.value_or(true) || !rate_.is_behind_after(skipped) ||
        resolution == ReconstructionOptions::kLowestResolution)
      return;
    progress_->note(
        fmt::format("Frames are being skipped, so the resolution is now {}.", --resolution));
    is_outdated_ = true;
  }

  Shoot* shoot_;
  StreamJob job_;
  std::unique_ptr<Uplink> uplink_;
  Executor* executor_;
  Progress* progress_;
  StreamReport* report_;
  std::unique_ptr<HeldFrames> source_;
  /// Null while there is nothing to show.
  std::unique_ptr<FrameSender> sender_;
  /// What held at the survey.
  int revision_ = 0;
  std::set<std::string> calibrated_;
  bool is_outdated_ = false;
  int clipped_frames_ = 0;
  /// The number of cameras with which the resolution was picked.
  std::size_t picked_for_ = 0;
  RateWatch rate_;
  std::optional<int> last_number_;
  Moment last_sent_;
  std::string last_said_;
};

}  // namespace

void stream_shoot(Shoot& shoot, const StreamJob& job, const UplinkMaker& make_uplink,
                  Executor& executor, Progress& progress, StreamReport& report) {
  check_streamable(job);
  ShootStreamer(shoot, job, make_uplink(), executor, progress, report).run();
}

}  // namespace telemesh
