#include "telemesh/pipelines/track_take.h"

#include <deque>
#include <set>

#include "telemesh/io/files.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/pipelines/joint_angles.h"
#include "telemesh/pipelines/mesh_maker.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/pipelines/skeleton_overlay.h"
#include "telemesh/tracking/rehearsal.h"

namespace telemesh {
namespace {

/// A mistaken name should show before the work, not after it.
void check_track_outputs(std::span<const std::filesystem::path> paths,
                         bool (*is_known)(const std::filesystem::path&), std::string_view kinds) {
  for (const std::filesystem::path& path : paths) {
    if (!is_known(path)) throw InputError("{} must end in {}.", path.string(), kinds);
    const OutputFile trial(path);
  }
}

TrackReport::Person summary_of_person(std::span<const TrackedFrame> frames, int person) {
  TrackReport::Person summary = {person, 0, {}, 0};
  double sum = 0;
  double count = 0;
  for (const TrackedFrame& frame : frames) {
    const TrackedBody* body = frame.find(person);
    if (body == nullptr) continue;
    ++summary.frames;
    summary.physique = body->physique;
    for (const float confidence : body->confidence) {
      sum += confidence;
      count += confidence > 0 ? 1 : 0;
    }
  }
  summary.mean_confidence = static_cast<float>(sum / std::max(count, 1.0));
  return summary;
}

}  // namespace

TrackReport track_take(const FrameSource& source, const TrackJob& job, Executor& executor,
                       Progress& progress) {
  const std::vector<int> numbers = job.frames.select(source.frame_numbers(), source.name());
  check_track_outputs(job.outputs, is_motion_output, ".csv, .bvh, .trc or .glb");
  check_track_outputs(job.angles, is_angles_output, ".csv, .svg or .png");
  check_track_outputs(job.overlays, is_overlay_output, ".png or .mp4");
  std::set<std::filesystem::path> named;
  for (const auto* paths : {&job.outputs, &job.angles, &job.overlays}) {
    for (const std::filesystem::path& path : *paths) {
      if (named.insert(real_path(path)).second) continue;
      throw InputError("{} is named twice.\nGive each output a file of its own.", path.string());
    }
  }
  ReconstructionOptions options = job.options;
  options.correct_colors = false;
  MeshMaker maker(source, options, {.appearance = Appearance::kNone}, executor, progress);
  const std::unique_ptr<Tracker> tracker =
      make_tracker(job.method, source.cameras(), maker.survey(), executor);
  if (job.method == TrackingMethod::kVolume && source.cameras().size() < 2)
    progress.warn(
        "--method volume needs cameras all around. With one, fit or contour does better.");
  if (job.method == TrackingMethod::kContour && source.cameras().size() > 1) {
    progress.note(fmt::format("--method contour uses only {}. --cameras chooses another.",
                              source.cameras()[0].name));
  }
  OutputBatch outputs;
  std::deque<SkeletonOverlay> overlays;
  for (const std::filesystem::path& path : job.overlays)
    overlays.emplace_back(path, source, numbers);

  rehearse(*tracker, source, numbers, maker.survey(), options, executor, progress);

  TrackReport report;
  report.source = source.name();
  report.method = job.method;
  std::vector<TrackedFrame> frames;
  report.skipped = for_each_frame(
      source, numbers, executor.concurrency(), "tracking", progress,
      [&](const FrameGroup& group) {
        if (!frames.empty() && group.timestamp_us <= frames.back().timestamp_us)
          throw FrameError("its timestamp is no later than that of the frame before.");
        maker.shape_live(group);
        const Stopwatch tracking;
        frames.push_back({group.number, group.timestamp_us, tracker->track(group, maker.shaped())});
        report.frames.push_back({group.number, frames.back().bodies.size(),
                                 maker.figures().geometry_ms, tracking.elapsed_ms()});
      },
      [&](const FrameGroup& group) {
        for (SkeletonOverlay& overlay : overlays)
          overlay.add(group, maker.shaped().masks, frames.back().bodies);
      });
  for (SkeletonOverlay& overlay : overlays) overlay.commit();

  Performance performance = tracked_performance(source.name(), std::move(frames));
  if (performance.frames.empty()) {
    // The overlays show why.
    outputs.commit();
    throw InputError(
        "{}: nobody was found, so there is no skeleton to write.\nSee what the cameras saw with "
        "--overlay FILE.png, and say where the performer is with --bounds.",
        source.name());
  }
  for (const std::filesystem::path& path : job.outputs) {
    for (const std::filesystem::path& file : write_performance(path, performance))
      report.files.push_back(file);
  }
  for (const std::filesystem::path& path : job.angles)
    write_joint_angles(report.files.emplace_back(path), performance.frames);
  outputs.commit();
  report.files.insert(report.files.end(), job.overlays.begin(), job.overlays.end());
  for (const int person : people_of(performance.frames))
    report.people.push_back(summary_of_person(performance.frames, person));
  report.skeletons = std::move(performance.frames);
  return report;
}

}  // namespace telemesh
