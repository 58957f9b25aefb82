#include "telemesh/capture/synchronization.h"

#include <map>

#include "telemesh/capture/movement_alignment.h"
#include "telemesh/capture/sound_alignment.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// A minute at 30 frames a second.
constexpr std::size_t kMostTracedFrames = 1800;

class Synchronizer {
 public:
  Synchronizer(std::span<const Footage> cameras, Executor& executor, Progress& progress)
      : cameras_(cameras), executor_(&executor), progress_(&progress), found_(cameras.size()) {
    found_[0] = {stated_clock(0), SyncMethod::kTimestamps};
  }

  std::vector<CameraSync> run(SyncMethod method) {
    if (method == SyncMethod::kAuto) {
      // Each pass may reach cameras that the one before could not.
      for (std::size_t before = 0; before != missing().size();) {
        before = missing().size();
        link_by_common_clock();
        link_by_sound();
        link_by_movement();
      }
    }
    if (method == SyncMethod::kSound) link_by_sound();
    if (method == SyncMethod::kMovement) link_by_movement();
    settle_the_rest(method);
    std::vector<CameraSync> clocks;
    for (const std::optional<CameraSync>& clock : found_) clocks.push_back(*clock);
    return clocks;
  }

 private:
  [[nodiscard]] std::int64_t start_us(std::size_t k) const { return cameras_[k].depth_times_us[0]; }

  [[nodiscard]] ClockMap stated_clock(std::size_t k) const {
    return {start_us(k), cameras_[k].camera.clock_offset_us + later_start_us(k)};
  }

  /// How much later its timestamp 0 was than that of the first camera that has a Unix time.
  [[nodiscard]] std::int64_t later_start_us(std::size_t k) const {
    const std::optional<std::int64_t> own_us = cameras_[k].unix_start_us;
    if (!own_us) return 0;
    for (const Footage& footage : cameras_) {
      if (footage.unix_start_us) return *own_us - *footage.unix_start_us;
    }
    return 0;
  }

  /// Whether Unix times say that one ended before the other began. Sound or movement could then
  /// only match falsely, as two takes of one dance do.
  [[nodiscard]] bool are_apart(std::size_t a, std::size_t b) const {
    if (!cameras_[a].unix_start_us || !cameras_[b].unix_start_us) return false;
    const auto ends_before = [&](std::size_t first, std::size_t second) {
      return stated_clock(first)(cameras_[first].depth_times_us.back()) <
             stated_clock(second)(start_us(second));
    };
    return ends_before(a, b) || ends_before(b, a);
  }

  [[nodiscard]] std::vector<std::size_t> missing() const {
    std::vector<std::size_t> indices;
    for (std::size_t k = 0; k < found_.size(); ++k) {
      if (!found_[k]) indices.push_back(k);
    }
    return indices;
  }

  /// Pairs of a camera whose clock is known and one whose clock is not.
  [[nodiscard]] std::vector<std::pair<std::size_t, std::size_t>> open_pairs() const {
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t known = 0; known < found_.size(); ++known) {
      if (!found_[known]) continue;
      for (const std::size_t k : missing()) pairs.emplace_back(known, k);
    }
    return pairs;
  }

  void link(std::size_t known, std::size_t k, const ClockMap& known_from_camera,
            SyncMethod method) {
    found_[k] = {known_from_camera.then(found_[known]->take_from_camera), method};
  }

  [[nodiscard]] ClockMap stated_link(std::size_t known, std::size_t k) const {
    return stated_clock(k).then(stated_clock(known).inverse());
  }

  void link_by_common_clock() {
    for (const auto& [known, k] : open_pairs()) {
      const Footage& a = cameras_[known];
      const Footage& b = cameras_[k];
      const bool is_one_clock =
          (a.is_wired && b.is_wired) || (a.shared_clock && a.shared_clock == b.shared_clock);
      if (found_[k] || !(is_one_clock || are_apart(known, k))) continue;
      link(known, k, stated_link(known, k), SyncMethod::kTimestamps);
    }
  }

  const HeardSound& sound_of(std::size_t k) {
    const auto [entry, is_new] = sounds_.try_emplace(k);
    try {
      if (is_new) entry->second = listen_to(*cameras_[k].sound, start_us(k));
    } catch (const InputError& error) {
      progress_->warn(error.what());
    }
    return entry->second;
  }

  void link_by_sound() {
    for (std::size_t before = 0; before != missing().size();) {
      before = missing().size();
      for (const auto& [known, k] : open_pairs()) {
        if (found_[k] || !cameras_[known].sound || !cameras_[k].sound) continue;
        progress_->advance("listening", found_.size() - missing().size(), found_.size());
        const auto [entry, is_new] = heard_.try_emplace({known, k});
        if (is_new) entry->second = align_sounds(sound_of(known), sound_of(k));
        if (entry->second) link(known, k, *entry->second, SyncMethod::kSound);
      }
    }
  }

  void trace_movement() {
    for (const Footage& footage : cameras_) traces_.emplace_back(footage.camera);
    std::size_t frames = 0;
    for (const Footage& footage : cameras_)
      frames = std::max(frames, footage.depth_times_us.size());
    frames = std::min(frames, kMostTracedFrames);
    for (std::size_t i = 0; i < frames; ++i) {
      executor_->for_each(cameras_.size(), [&](std::size_t k) {
        if (const std::optional<DepthImage> depth = usable_depth(cameras_[k], i))
          traces_[k].add(cameras_[k].depth_times_us[i], *depth);
      });
      progress_->advance("following the movement", i + 1, frames);
    }
  }

  /// A damaged frame is reported where the take is read.
  static std::optional<DepthImage> usable_depth(const Footage& footage, std::size_t index) {
    if (index >= footage.depth_times_us.size()) return std::nullopt;
    try {
      return footage.checked_depth(index);
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  /// Takes the strongest link first, since cameras that see the same side agree best.
  void link_by_movement() {
    while (!missing().empty()) {
      if (traces_.empty()) trace_movement();
      std::optional<std::pair<std::size_t, std::size_t>> best;
      for (const auto& pair : open_pairs()) {
        const auto [entry, is_new] = seen_.try_emplace(pair);
        if (is_new) entry->second = align_movements(traces_[pair.first], traces_[pair.second]);
        if (entry->second && (!best || entry->second->strength > seen_[*best]->strength))
          best = pair;
      }
      if (!best) return;
      const auto [known, k] = *best;
      const MovementMatch& match = *seen_[*best];
      const ClockMap stated = stated_link(known, k);
      // Timestamps that the movement bears out are more exact than it is.
      if (std::abs(match.offset_us - stated.offset_us) <= match.doubt_us) {
        link(known, k, stated, SyncMethod::kTimestamps);
        continue;
      }
      link(known, k, {start_us(k), match.offset_us}, SyncMethod::kMovement);
      if (!match.is_ambiguous) continue;
      progress_->warn(fmt::format(
          "the movement repeats, so {} may be off by whole repeats. It is taken to have started "
          "about when {} did.",
          cameras_[k].camera.name, cameras_[known].camera.name));
    }
  }

  void settle_the_rest(SyncMethod method) {
    std::vector<std::string> names;
    for (const std::size_t k : missing()) {
      names.push_back(cameras_[k].camera.name);
      if (method == SyncMethod::kStart) {
        link(0, k, {start_us(k), start_us(0) - start_us(k)}, method);
      } else {
        link(0, k, stated_link(0, k), SyncMethod::kTimestamps);
      }
    }
    if (names.empty() || method == SyncMethod::kStart || method == SyncMethod::kTimestamps) return;
    const std::string problem =
        fmt::format("no {} ties {} to {}",
                    method == SyncMethod::kAuto ? "sound or movement"
                                                : kSyncMethodNames[static_cast<int>(method)],
                    fmt::join(names, ", "), cameras_[0].camera.name);
    if (method != SyncMethod::kAuto) {
      throw InputError(
          "{}: it is missing, or the recordings do not overlap in time.\nChoose "
          "another --sync.",
          problem);
    }
    progress_->warn(fmt::format(
        "{}, so the timestamps are taken as they stand. If the cameras share no clock, or the "
        "recordings do not overlap in time, the take is out of step.",
        problem));
  }

  std::span<const Footage> cameras_;
  Executor* executor_;
  Progress* progress_;
  std::vector<std::optional<CameraSync>> found_;
  std::map<std::size_t, HeardSound> sounds_;
  std::vector<MovementTrace> traces_;
  std::map<std::pair<std::size_t, std::size_t>, std::optional<ClockMap>> heard_;
  std::map<std::pair<std::size_t, std::size_t>, std::optional<MovementMatch>> seen_;
};

}  // namespace

std::vector<CameraSync> synchronize(std::span<const Footage> cameras, SyncMethod method,
                                    Executor& executor, Progress& progress) {
  return Synchronizer(cameras, executor, progress).run(method);
}

}  // namespace telemesh
