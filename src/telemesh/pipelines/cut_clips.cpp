#include "telemesh/pipelines/cut_clips.h"

#include <fmt/format.h>
#include <set>

#include "telemesh/codec/clip_names.h"
#include "telemesh/io/files.h"
#include "telemesh/pipelines/match_clips.h"
#include "telemesh/pipelines/matrix_picture.h"

namespace telemesh {

namespace {

std::string over_threshold(float distance_m, float threshold_m) {
  return fmt::format("the best distance is {:.4f} m, and the threshold {:g} m", distance_m,
                     threshold_m);
}

CutMaterial material_for(const GraphOutput& output, std::span<const SourceClip> sources) {
  const auto with = std::ranges::find_if(sources, &SourceClip::has_meshes);
  const auto without = std::ranges::find(sources, false, &SourceClip::has_meshes);
  if (output.is_bare_motion() || !output.avatar.empty() || with == sources.end())
    return is_motion_output(output.path) ? CutMaterial::kMotion : CutMaterial::kAvatar;
  if (without == sources.end()) return CutMaterial::kMeshes;
  throw InputError(
      "{} has a mesh for each frame, and {} has not.\nGive clips of one kind, or join their "
      "skeletons "
      "with --avatar or into a .bvh.",
      with->path.string(), without->path.string());
}

/// The steps that a loop and a graph share.
class ClipCutter {
 public:
  /// All three must outlive this.
  ClipCutter(const CutJob& job, Executor& executor, Progress& progress)
      : job_(&job), executor_(&executor), progress_(&progress), names_(clip_names_of(job.clips)) {
    const GraphOutput& output = job.output;
    const bool wants_meshes = !output.is_bare_motion() && output.avatar.empty();
    std::vector<SourceClip> sources;
    for (const std::filesystem::path& path : job.clips) {
      const SourceClip& source = sources.emplace_back(
          read_source_clip(path, job.choice, wants_meshes, output.path, executor, progress));
      if (wants_meshes && source.recording && !source.recording->performers()[0].sound.empty())
        progress.note(path.string() + ": its sound is left out.");
    }
    material_ = material_for(output, sources);
    clips_ = join_clips(std::move(sources), material_, executor, progress);
    if (material_ == CutMaterial::kMeshes) surfaces_.emplace(clips_, executor);
    found_ = find_matches(points(), points(), job.options, executor, progress);
    check_comparable(found_, job.clips[0].string());
  }

  [[nodiscard]] const PointClip& points() const { return clips_.points; }
  [[nodiscard]] const MatchPoints& found() const { return found_; }

  [[nodiscard]] std::size_t blend() const {
    return static_cast<std::size_t>(std::lround(job_->blend_s / points().frame_time_s));
  }

  float judge(const Cut& cut) {
    progress_->advance("comparing surfaces", 0, 0);
    return surfaces_ ? surfaces_->compare(cut).in_meters() : 0;
  }

  /// Why no way leads into that clip and out again.
  [[nodiscard]] std::string why_apart(std::size_t clip) const {
    std::array<PointClip, 2> sides;
    for (const PointFrame& frame : points().frames)
      sides[std::cmp_equal(frame.clip, clip) ? 0 : 1].frames.push_back(frame);
    for (PointClip& side : sides) side.frame_time_s = points().frame_time_s;
    const std::optional<ComparedPair> nearest =
        names_.size() == 1
            ? found_.nearest
            : find_matches(sides[0], sides[1], job_->options, *executor_, *progress_).nearest;
    const float threshold_m = job_->options.threshold_m;
    return job_->clips[clip].string() + ": " +
           (!nearest ? "it is too short, or never nears a pose again"
            : nearest->distance_m > threshold_m
                ? (names_.size() > 1 ? "no cut to the other clips is good enough: "
                                     : "no cut is good enough: ") +
                      over_threshold(nearest->distance_m, threshold_m)
                : "it has no good cut in that a good cut out follows, though " +
                      over_threshold(nearest->distance_m, threshold_m));
  }

  CutReport write(GraphPlan plan) {
    CutReport report{false, job_->output.path, {}};
    for (const std::string& name : names_) report.clips.push_back({name});
    std::set<std::size_t> used;
    for (const Step& step : plan.steps) used.insert(step.frame);
    for (std::size_t i = 0; i < points().frames.size(); ++i) {
      CutReport::Clip& clip = report.clips[static_cast<std::size_t>(points().frames[i].clip)];
      ++clip.frames;
      clip.used_frames += used.count(i);
    }
    for (const Cut& cut : plan.cuts) {
      const PointFrame& from = points().frames[cut.from];
      const PointFrame& to = points().frames[cut.to];
      report.cuts.push_back({from.clip, from.number, to.clip, to.number, cut.distance_m,
                             cut.left_from_entered.yaw_deg()});
      if (surfaces_) report.cuts.back().look = surfaces_->compare(cut);
    }
    name_used_clips(report, plan.graph);
    std::optional<std::string> matrix;
    if (material_ != CutMaterial::kMotion) {
      matrix = matrix_message(
          make_match_sheet(names_, points(), points(), found_, job_->options.threshold_m),
          *progress_);
    }
    report.written =
        write_graph_output(job_->output, clips_, material_, plan, surfaces_ ? &*surfaces_ : nullptr,
                           matrix, *executor_, *progress_);
    return report;
  }

 private:
  static void name_used_clips(const CutReport& report, MotionGraph& graph) {
    std::vector<std::uint8_t> new_index;
    for (const CutReport::Clip& clip : report.clips) {
      new_index.push_back(static_cast<std::uint8_t>(graph.clips.size()));
      if (clip.used_frames > 0) graph.clips.push_back(clip.name);
    }
    for (Stretch& stretch : graph.stretches) {
      stretch.from_clip = new_index[stretch.from_clip];
      stretch.to_clip = new_index[stretch.to_clip];
    }
  }

  const CutJob* job_;
  Executor* executor_;
  Progress* progress_;
  std::vector<std::string> names_;
  CutMaterial material_ = CutMaterial::kMotion;
  JoinedClips clips_;
  std::optional<ClipSurfaces> surfaces_;
  MatchPoints found_;
};

void check_cut_job(const CutJob& job) {
  if (job.clips.empty() || job.clips.size() > kMostClips)
    throw InputError("A graph joins from 1 to {} clips, and not {}.", kMostClips, job.clips.size());
  for (const std::filesystem::path& clip : job.clips) protect_input(clip, job.output.path);
  job.output.check();
}

}  // namespace

CutReport cut_loop(CutJob job, Executor& executor, Progress& progress) {
  check_cut_job(job);
  const double least_s = job.options.least_loop_s.value_or(1);
  job.options.least_loop_s = least_s;
  job.output.walk.rounds = job.output.walk.rounds.value_or(1);
  ClipCutter cutter(job, executor, progress);
  const std::optional<ComparedPair>& nearest = cutter.found().nearest;
  if (!nearest) {
    throw InputError(
        "{} is too short for a loop of {:g} s.\nGive a longer clip, or a lower --min-length.",
        job.clips[0].string(), least_s);
  }
  if (cutter.found().matches.empty()) {
    throw InputError(
        "{}: no cut is good enough for a loop of {:g} s or more: {} (frames {} and {}).\nRaise "
        "--threshold to accept that, or lower --min-length.",
        job.clips[0].string(), least_s,
        over_threshold(nearest->distance_m, job.options.threshold_m),
        cutter.points().frames[nearest->a].number, cutter.points().frames[nearest->b].number);
  }
  const Cut cut =
      choose_loop(cutter.points(), cutter.found(), [&](const Cut& c) { return cutter.judge(c); });
  CutReport report = cutter.write(plan_loop(cutter.points(), cut, cutter.blend()));
  report.is_loop = true;
  return report;
}

CutReport cut_graph(const CutJob& job, Executor& executor, Progress& progress) {
  check_cut_job(job);
  if (job.clips.size() == 1 && is_recording(job.clips[0])) {
    if (const Recording recording(job.clips[0]); holds_graph(recording)) {
      progress.note(recording.name() + " is a graph already, so its cuts stay as they are.");
      StoredGraph stored(recording, executor);
      return {false, job.output.path, write_graph_output(job.output, stored, executor, progress)};
    }
  }
  ClipCutter cutter(job, executor, progress);
  const std::vector<Cut> cuts = choose_cuts(cutter.points(), cutter.found(),
                                            [&](const Cut& cut) { return cutter.judge(cut); });
  GraphPlan plan = plan_graph(cutter.points(), cuts, cutter.blend());
  if (plan.graph.stretches.size() > MotionGraph::kMostStretches) {
    throw InputError(
        "These clips have too many cuts: their graph would have {} stretches, and may have "
        "{}.\nGive fewer, or lower --threshold.",
        plan.graph.stretches.size(), MotionGraph::kMostStretches);
  }

  std::set<std::size_t> joined;
  for (const Stretch& stretch : plan.graph.stretches) joined.insert(stretch.to_clip);
  std::vector<std::string> reasons;
  for (std::size_t clip = 0; clip < job.clips.size(); ++clip) {
    if (!joined.contains(clip)) reasons.push_back(cutter.why_apart(clip));
  }
  if (joined.size() < std::min<std::size_t>(job.clips.size(), 2)) {
    throw InputError("{}.\nRaise --threshold, or {}.", fmt::join(reasons, ".\n"),
                     job.clips.size() == 1 ? "give a clip that comes back to a pose"
                                           : "add a clip that leads from one to the other");
  }
  for (const std::string& reason : reasons) progress.warn(reason + ". It is left out.");
  return cutter.write(std::move(plan));
}

}  // namespace telemesh
