#include "telemesh/pipelines/live_resolution.h"

#include <fmt/format.h>
#include <ctime>

#include "telemesh/core/statistics.h"
#include "telemesh/pipelines/frame_sender.h"

namespace telemesh {

namespace {

double process_time_ms() { return 1000.0 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double trial_ms(const FrameSource& source, const StreamJob& job, int resolution,
                const PackedGroup* packed, Executor& executor) {
  Progress silent;
  ReconstructionOptions options = job.options;
  options.resolution = resolution;
  MeshMaker maker(source, options, {}, executor, silent);
  MeshBroadcaster meshes(source.cameras(), maker.survey(), live_options(job), executor);
  FrameGroup decoded;
  LazyGroup lazy;
  if (packed == nullptr)
    source.read(source.frame_numbers()[source.frame_numbers().size() / 2], decoded);
  const FrameGroup& group = packed == nullptr ? decoded : lazy.group();
  std::vector<double> times_ms;
  for (int round = 0; round < 7; ++round) {
    const double began_ms = process_time_ms();
    const ColorLoader load_color =
        packed == nullptr ? ColorLoader() : lazy.unpack(*packed, source.cameras(), executor);
    const Stopwatch shaping;
    maker.shape_live(group);
    const double shaping_ms = shaping.elapsed_ms();
    if (!job.skeletons.avatar) {
      meshes.cut(maker.shaped(), group.views, round, load_color);
      meshes.encode({.number = round}, {Track::kMesh}, [](const std::string& /*message*/) {});
    }
    // The other stages overlap the shaping, for as long as there are cores to spare.
    times_ms.push_back(
        std::max(shaping_ms, (process_time_ms() - began_ms) / executor.concurrency()));
  }
  return median(times_ms);
}

}  // namespace

int highest_resolution_within(double frame_ms, int highest, FunctionRef<double(int)> work_ms) {
  const double budget_ms = 0.85 * frame_ms;
  int best = ReconstructionOptions::kLowestResolution;
  double best_ms = 0;
  while (best < highest) {
    // From 7 on the grid is most of the work, and each step has eight times its nodes.
    if (best >= 7 && 3 * best_ms > budget_ms) break;
    best_ms = work_ms(best + 1);
    if (best_ms > budget_ms) break;
    ++best;
  }
  return best;
}

bool RateWatch::is_behind_after(std::size_t skipped) {
  constexpr std::size_t kWindow = 150;
  // One long stall is not for want of speed.
  skipped_ += std::min<std::size_t>(skipped, 3);
  if (++sent_ + skipped_ < kWindow) return false;
  sent_ = 0;
  return std::exchange(skipped_, 0) > kWindow / 10;
}

int pick_live_resolution(const FrameSource& source, const StreamJob& job, const PackedGroup* packed,
                         int frames, std::int64_t span_us, Executor& executor, Progress& progress) {
  const double frame_ms =
      frames > 0 && span_us > 0 ? static_cast<double>(span_us) / 1000 / frames : 1000.0 / 30;
  const int resolution = highest_resolution_within(
      frame_ms, ReconstructionOptions::kHighestResolution,
      [&](int tried) { return trial_ms(source, job, tried, packed, executor); });
  progress.note(fmt::format(
      "The resolution is {}, for {:.0f} frames a second on this machine. -r sets another.",
      resolution, 1000 / frame_ms));
  return resolution;
}

}  // namespace telemesh
