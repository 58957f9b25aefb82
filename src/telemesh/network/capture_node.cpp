#include "telemesh/network/capture_node.h"

#include <unistd.h>

#include <thread>

#include "telemesh/capture/frame_beat.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/io/camera_recorder.h"

#include "telemesh/io/rig_file.h"
#include "telemesh/network/addresses.h"
#include "telemesh/network/master_link.h"

namespace telemesh {
namespace {

std::string camera_name_for(const Device& device, const NodeOptions& options) {
  std::string name = !options.name.empty() ? options.name : device.camera().name;
  if (name.empty() && !machine_names().empty()) name = machine_names()[0];
  if (const Status status = check_plain_name(name); !status) {
    throw InputError("A camera's name {}.\nGive another with --name.", status.error().message);
  }
  return name;
}

void check_node_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error && ::access(folder.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (!error) return;
  throw InputError("Recordings cannot be kept in {}: {}.\nGive another --folder.", folder.string(),
                   error.message());
}

class CaptureNode {
 public:
  CaptureNode(const DeviceOpener& open, const ClientOptions& client, const NodeOptions& options,
              Progress& progress, NodeReport& report)
      : options_(&options), progress_(&progress), report_(&report) {
    device_ = open([this] { return link_ ? link_->master_now_us() : unix_time_us(); });
    camera_ = device_->camera();
    camera_.name = camera_name_for(*device_, options);
    check_node_folder(options.folder);
    progress.note(fmt::format("{} is {}.", camera_.name, device_->description()));
    link_.emplace(
        client,
        NodeCard{format_rig({{camera_}, ""}), device_->description(), device_->can_lock_exposure()},
        camera_.name, options.folder, options.frees_gathered, progress);
  }

  void run() {
    while (!device_->has_ended()) {
      progress_->advance("capturing", 0, 0);
      const bool has_frame = device_->read(frame_, std::chrono::milliseconds(100));
      const std::int64_t arrival_us = steady_time_us();
      const MasterLink::Brief brief = link_->brief();
      follow(brief.orders);
      if (has_frame) handle(brief, arrival_us);
      report(brief, arrival_us);
    }
    wait_for_gathering();
  }

 private:
  void follow(const NodeOrders& orders) {
    if (orders.take_id != take_id_) {
      close_take();
      take_id_ = orders.take_id;
    }
    if (!device_->can_lock_exposure() ||
        std::exchange(was_told_to_lock_, orders.locks_exposure) == orders.locks_exposure) {
      return;
    }
    attempt([&] {
      device_->lock_exposure(orders.locks_exposure);
      status_.is_exposure_locked = orders.locks_exposure;
    });
  }

  /// Trouble with the disk or a setting must not stop the picture.
  bool attempt(FunctionRef<void()> work) {
    try {
      work();
      status_.trouble.clear();
      return true;
    } catch (const InputError& error) {
      if (std::exchange(status_.trouble, error.what()) != error.what())
        progress_->warn(error.what());
      return false;
    }
  }

  void close_take() {
    if (recorder_) {
      attempt([&] { recorder_->finish(); });
      progress_->note(fmt::format("Recorded {} frames of {}.", recorder_->frame_count(), take_id_));
      recorder_.reset();
    }
    link_->release(take_id_);
    status_.take_id.clear();
    status_.recorded = 0;
  }

  void handle(const MasterLink::Brief& brief, std::int64_t arrival_us) {
    const Stopwatch stopwatch;
    ++report_->captured;
    last_arrival_us_ = arrival_us;
    const std::int64_t stamp_us = frame_.images.timestamp_us;

    const std::uint64_t missing = beat_.add(stamp_us, arrival_us);
    if (!beat_.keeps_pace()) {
      throw InputError(
          "The timestamps of {} do not keep pace with its frames.\nThey must be in microseconds, "
          "and rise.",
          device_->description());
    }
    device_clock_.add(stamp_us, arrival_us);
    if (!brief.master_from_node) return;
    // A played source jumps to the master's time, which is no drop.
    if (last_time_us_ > 0) report_->dropped += missing;
    const std::int64_t time_us = std::max(
        (*brief.master_from_node)(device_clock_.arrival_from_stamp()(stamp_us)) -
            options_->latency_us,
        std::abs(last_time_us_ - link_->master_now_us()) < 1'000'000 ? last_time_us_ + 1000 : 1);
    const NodeOrders& orders = brief.orders;
    const auto slot_of = [&](std::int64_t t) {
      return (t + beat_.period_us() / 2) / orders.interval_us;
    };
    const bool sends = orders.interval_us == 0 || slot_of(time_us) != slot_of(last_time_us_);
    const bool records = !take_id_.empty() && time_us >= orders.start_us;
    last_time_us_ = time_us;
    if (!sends && !records) return;

    PackedFrame packed = pack(orders);
    packed.timestamp_us = time_us;
    status_.bytes_per_second =
        1e6 * static_cast<double>(packed.size()) / static_cast<double>(beat_.period_us());
    if (sends) link_->send(packed);
    packed.timestamp_us -= orders.start_us;
    if (records && arrival_us >= next_attempt_us_ && !attempt([&] { record(packed, orders); })) {
      recorder_.reset();
      next_attempt_us_ = arrival_us + 2'000'000;
    }
    ++report_->handled;
    report_->handling_ms += stopwatch.elapsed_ms();
  }

  PackedFrame pack(const NodeOrders& orders) {
    if (DepthImage stage = orders.is_stage_empty ? device_->background() : DepthImage();
        !stage.empty()) {
      frame_.images.depth = std::move(stage);
      frame_.images.mask = {};
    }
    if (!frame_.jpeg.empty()) frame_.images.color = {};
    PackedFrame packed = pack_frame(frame_.images, options_->jpeg_quality);
    if (!frame_.jpeg.empty()) packed.jpeg = frame_.jpeg;
    return packed;
  }

  void record(const PackedFrame& packed, const NodeOrders& orders) {
    if (!recorder_) {
      recorder_.emplace(link_->path_of(take_id_),
                        RecordingLabel{camera_, device_->description(), take_id_, orders.start_us});
      progress_->note(fmt::format("Recording {}.", link_->path_of(take_id_).string()));
      last_recorded_id_ = status_.take_id = take_id_;
    }
    recorder_->add(packed);
    ++report_->recorded;
    status_.recorded = recorder_->frame_count();
  }

  void report(const MasterLink::Brief& brief, std::int64_t now_us) {
    if (now_us - measured_disk_us_ > 1'000'000) {
      std::error_code error;
      const std::uintmax_t available = std::filesystem::space(options_->folder, error).available;
      status_.free_bytes = error ? 0 : available;
      measured_disk_us_ = now_us;
    }
    status_.period_us = beat_.period_us();
    status_.frames_per_second =
        now_us - last_arrival_us_ > 2'000'000 ? 0 : beat_.frames_per_second();
    status_.dropped = report_->dropped;
    link_->report(status_);
    report_->sent = link_->sent();
    report_->unsent = link_->unsent();
    if (brief.master_from_node) report_->drift_ppm = brief.master_from_node->drift_ppm;
  }

  void wait_for_gathering() {
    close_take();
    if (last_recorded_id_.empty() || link_->is_gathered(last_recorded_id_)) return;
    progress_->note("The source has ended. Waiting for the master to gather the take.");
    status_.frames_per_second = 0;
    status_.trouble = "Its source has ended.";
    link_->report(status_);
    while (!link_->is_gathered(last_recorded_id_)) {
      progress_->advance("waiting", 0, 0);
      link_->release(link_->brief().orders.take_id);
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
  }

  const NodeOptions* options_;
  Progress* progress_;
  NodeReport* report_;
  std::optional<MasterLink> link_;
  std::unique_ptr<Device> device_;
  Camera camera_;
  DeviceFrame frame_;
  ClockFollower device_clock_;
  FrameBeat beat_;
  NodeStatus status_;
  bool was_told_to_lock_ = false;
  /// Of the last frame: on the master's clock, and on this machine's.
  std::int64_t last_time_us_ = 0;
  std::int64_t last_arrival_us_ = 0;
  std::int64_t measured_disk_us_ = 0;
  /// The take that is ordered.
  std::string take_id_;
  std::string last_recorded_id_;
  std::optional<CameraRecorder> recorder_;
  std::int64_t next_attempt_us_ = 0;
};

}  // namespace

void run_node(const DeviceOpener& open, const ClientOptions& client, const NodeOptions& options,
              Progress& progress, NodeReport& report) {
  CaptureNode(open, client, options, progress, report).run();
}

}  // namespace telemesh
