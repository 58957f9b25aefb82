#include "telemesh/pipelines/shoot.h"

#include "telemesh/calibration/rig_check.h"
#include "telemesh/calibration/still_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/calibration_report.h"
#include "telemesh/pipelines/operator_guest.h"
#include "telemesh/pipelines/viewer_page.h"

namespace telemesh {
namespace {

/// Long enough for an order to reach every node.
constexpr std::int64_t kOrderLeadUs = 400'000;

/// False if it was cut short.
bool sleep_for(std::chrono::milliseconds time, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  return !std::condition_variable_any().wait_for(lock, stop, time,
                                                 [&] { return stop.stop_requested(); });
}

/// Cancels a job when a thread is asked to stop.
class StoppableProgress final : public Progress {
 public:
  explicit StoppableProgress(std::stop_token stop) : stop_(std::move(stop)) {}
  void advance(std::string_view /*task*/, std::size_t /*done*/, std::size_t /*total*/) override {
    if (stop_.stop_requested()) throw InputError("It was cancelled.");
  }

 private:
  std::stop_token stop_;
};

/// How long, and how often, the cameras film for a calibration.
struct Filming {
  std::size_t count;
  std::int64_t apart_us;
  std::string_view what;
};

/// In the order of CalibrationMethod.
constexpr std::array<Filming, 3> kFilmings = {
    {{40, 200'000, "Filming the person: turn slowly, with the arms out"},
     {30, 100'000, "Filming the boxes: keep out of the way"},
     {160, 250'000, "Filming the board: carry it slowly past every camera"}}};

}  // namespace

Shoot::Shoot(const std::filesystem::path& folder, bool is_live, Executor& executor,
             Progress& progress)
    : folder_(folder),
      is_live_(is_live),
      executor_(&executor),
      progress_(&progress),
      lock_(folder),
      ledger_(folder, ledger_warnings_),
      desk_(ledger_, [&progress](const std::string& line) { progress.note(line); }),
      rig_(folder),
      task_(progress) {
  for (const std::string& warning : ledger_warnings_) progress.warn(warning);
  if (const std::optional<TakeEntry> take = ledger_.running()) {
    progress.note(fmt::format("The take {} is still running.", take->name));
  }
  order_usual_frames();
  housekeeping_ = std::jthread([this](const std::stop_token& stop) { keep_house(stop); });
  checking_ = std::jthread([this](const std::stop_token& stop) { keep_checking(stop); });
}

CrewDoor Shoot::door(const std::string& room) {
  return {room, operator_page(), [this](const Hello& hello, CrewLine& line) {
            return hello.role == RoomRole::kNode ? desk_.admit(hello, line)
                                                 : admit_operator(*this, line);
          }};
}

void Shoot::set_links(ShootLinks links) {
  const std::lock_guard lock(mutex_);
  links_ = std::move(links);
}

ShootLinks Shoot::links() const {
  const std::lock_guard lock(mutex_);
  return links_;
}

void Shoot::order_usual_frames() {
  desk_.order_frames(is_live_ ? 0 : NodeOrders().interval_us, false);
}

std::vector<std::string> Shoot::warnings() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> all = rig_warnings_;
  all.insert(all.end(), ledger_warnings_.begin(), ledger_warnings_.end());
  return all;
}

const OperatorPictures& Shoot::pictures() {
  pictures_wanted_us_ = master_time_us();
  return pictures_;
}

ShootCameras Shoot::cameras_for(std::string_view purpose) {
  ShootCameras connected = cameras().connected();
  if (connected.cameras.empty())
    throw InputError("There is no camera to {}. Start the nodes first.", purpose);
  if (const std::optional<TakeEntry> take = ledger_.running()) {
    throw InputError("The take {} is still running. Stop it first.", take->name);
  }
  if (const auto step = task_.step())
    throw InputError("Wait until the task \"{}\" has ended.", step->name);
  return connected;
}

void Shoot::start_take(const std::string& name) {
  const ShootCameras connected = cameras_for("record");
  std::vector<std::string> names;
  for (const Camera& camera : connected.cameras) names.push_back(camera.name);
  ledger_.start(name, names, master_time_us() + kOrderLeadUs);
  progress_->note(fmt::format("Recording {} with {}.", name, count_of(names.size(), "camera")));
  rig_.copy_to(ledger_.folder_of(name), connected);
}

void Shoot::stop_take() {
  const std::optional<TakeEntry> take = ledger_.running();
  ledger_.stop(master_time_us());
  if (!take) return;
  progress_->note(fmt::format("Stopped {}.", take->name));
  // Cameras may have joined since it began.
  rig_.copy_to(ledger_.folder_of(take->name),
               cameras().only(take->cameras_in(TakePart::State::kAwaited)));
}

void Shoot::give_up_camera(const std::string& take, const std::string& camera) {
  if (const auto running = ledger_.running(); running && running->name == take) {
    throw InputError("The take {} is still running. Stop it first.", take);
  }
  ledger_.update(take, {camera, TakePart::State::kMissing});
}

std::vector<PackedGroup> Shoot::collect(std::size_t count, std::int64_t apart_us,
                                        std::string_view what, Progress& progress) const {
  const std::int64_t begin_us = master_time_us();
  const std::int64_t end_us =
      begin_us + 2 * static_cast<std::int64_t>(count) * apart_us + 2'000'000;
  std::vector<PackedGroup> groups;
  for (int seen = -1; groups.size() < count && master_time_us() < end_us;) {
    progress.advance(what, groups.size(), count);
    std::optional<PackedGroup> group = desk_.wait_for_group(seen, std::chrono::milliseconds(100));
    if (!group) continue;
    seen = group->number;
    const std::int64_t due_us =
        groups.empty() ? begin_us : groups.back().timestamp_us + apart_us * 3 / 4;
    if (group->timestamp_us >= due_us) groups.push_back(*std::move(group));
  }
  return groups;
}

std::vector<PackedGroup> Shoot::film(std::size_t count, std::int64_t apart_us,
                                     std::string_view what, Progress& progress) {
  desk_.order_frames(is_live_ ? 0 : apart_us, false);
  std::this_thread::sleep_for(std::chrono::microseconds(kOrderLeadUs));
  std::vector<PackedGroup> groups = collect(count, apart_us, what, progress);
  order_usual_frames();
  if (groups.empty()) throw InputError("No frames came. Check the cameras and the network.");
  return groups;
}

std::map<std::string, std::vector<PackedGroup>> Shoot::film_empty_stage(Progress& progress) {
  constexpr std::size_t kCount = 20;
  constexpr std::int64_t kApartUs = 100'000;
  desk_.order_frames(is_live_ ? 0 : kApartUs, true);
  const std::int64_t begin_us = master_time_us() + kOrderLeadUs;
  std::map<std::string, std::vector<PackedGroup>> frames;
  // Groups may pass over a camera of another rate, so each camera's own frames are taken.
  for (std::size_t step = 0; step < kCount + kOrderLeadUs / kApartUs; ++step) {
    progress.advance("Filming the empty stage", step, kCount + kOrderLeadUs / kApartUs);
    std::this_thread::sleep_for(std::chrono::microseconds(kApartUs));
    for (const NodeView& node : desk_.nodes()) {
      std::vector<PackedGroup>& own = frames[node.camera.name];
      if (!node.latest ||
          node.latest->timestamp_us <= (own.empty() ? begin_us : own.back().timestamp_us))
        continue;
      own.push_back(
          {.timestamp_us = node.latest->timestamp_us, .frames = {{node.camera.name, node.latest}}});
    }
  }
  order_usual_frames();
  return frames;
}

void Shoot::capture_stage() {
  task_.start("stage", [this, all = cameras_for("film the stage")](Progress& progress) {
    std::map<std::string, std::vector<PackedGroup>> frames = film_empty_stage(progress);
    for (const Camera& camera : all.cameras) {
      if (frames[camera.name].empty())
        throw InputError("No frames came from {}. Check it and its link.", camera.name);
    }
    for (const Camera& camera : all.cameras) {
      const auto own = all.only({camera.name}).hold(frames[camera.name]);
      rig_.save_background(camera.name, still_frames(*own, *executor_, progress)[0].depth);
    }
    return fmt::format("The empty stage is captured for {}.",
                       count_of(all.cameras.size(), "camera"));
  });
}

void Shoot::calibrate(const CalibrateJob& job) {
  task_.start("calibrate", [this, job, all = cameras_for("calibrate")](Progress& progress) {
    const Filming& filming = kFilmings[static_cast<std::size_t>(job.method)];
    const auto frames = all.hold(film(filming.count, filming.apart_us, filming.what, progress));
    const CalibratedRig result = telemesh::calibrate(*frames, job, *executor_, progress);
    const CalibrationReport report{result, all.cameras, rig_.path(), folder_ / "rig.overlay.png"};
    pictures_.show_overlay(result.overlay);
    write_file(report.picture, encode_png(result.overlay));
    if (!result.is_trusted()) throw InputError("{}{}", to_text(report), refusal_text(report));
    rig_.save_cameras(result.cameras, result.keeps_world);
    return to_text(report);
  });
}

void Shoot::keep_house(const std::stop_token& stop) {
  while (sleep_for(std::chrono::milliseconds(400), stop)) {
    try {
      const int drawn = revision();
      const ShootCameras all = cameras();
      std::set<std::string> connected;
      for (const Camera& camera : all.connected().cameras) connected.insert(camera.name);
      ledger_.notice_copies(connected);
      if (master_time_us() - pictures_wanted_us_ < 2'000'000) pictures_.draw(all, drawn);
    } catch (const std::exception& error) {
      progress_->warn(error.what());
    }
  }
}

void Shoot::keep_checking(const std::stop_token& stop) {
  StoppableProgress progress(stop);
  int checked = revision();
  // A limb that moves fast between two cameras' frames can look like a moved camera, so it takes
  // two checks in a row.
  bool was_doubted = false;
  for (int pause_s = 1; sleep_for(std::chrono::seconds(1), stop);) {
    const bool has_changed = std::exchange(checked, revision()) != checked;
    if (has_changed) {
      const std::lock_guard lock(mutex_);
      rig_warnings_.clear();
      was_doubted = false;
    }
    if ((--pause_s > 0 && !has_changed) || task_.step()) continue;
    const ShootCameras all = cameras().connected().calibrated();
    if (all.cameras.size() < 2) continue;
    std::vector<std::string> found;
    try {
      found = check_rig(*all.hold(collect(3, 500'000, "", progress)), serial_executor());
    } catch (const InputError&) {
      // With nobody on the stage there is nothing to judge by.
      pause_s = 5;
      continue;
    }
    const bool is_sure = std::exchange(was_doubted, !found.empty()) || found.empty();
    pause_s = is_sure ? 10 : 1;
    if (!is_sure || revision() != checked) continue;
    const std::lock_guard lock(mutex_);
    if (found.size() > rig_warnings_.size()) {
      for (const std::string& warning : found) progress_->warn(warning);
    }
    rig_warnings_ = std::move(found);
  }
}

}  // namespace telemesh
