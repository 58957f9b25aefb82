#include "telemesh/pipelines/evaluate_take.h"

#include <algorithm>
#include <utility>

#include "telemesh/capture/camera_choice.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/pipelines/mesh_input.h"
#include "telemesh/reconstruction/foreground.h"

namespace telemesh {
namespace {

bool is_named(std::span<const std::string> names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

/// The cameras that take part, after checking the job's names.
std::vector<std::string> used_cameras(const FrameSource& source, const EvaluateJob& job) {
  find_cameras(source.cameras(), job.held_out, source.name());
  std::vector<std::string> used;
  for (const std::size_t index : find_cameras(source.cameras(), job.used, source.name())) {
    const std::string& name = source.cameras()[index].name;
    if (!is_named(job.held_out, name)) {
      used.push_back(name);
    } else if (!job.used.empty()) {
      throw InputError(
          "{} is both used and held out.\nA held-out camera takes no part: leave it out of "
          "--cameras or of --held-out.",
          name);
    }
  }
  if (used.empty() && job.mesh.empty()) {
    throw InputError("Every camera of {} is held out, so none is left to reconstruct from.",
                     source.name());
  }
  return used;
}

/// Those that have to be read. Empty for all.
std::vector<std::string> scored_cameras(const EvaluateJob& job) {
  std::vector<std::string> names = job.used;
  if (!names.empty()) names.insert(names.end(), job.held_out.begin(), job.held_out.end());
  return names;
}

TruthScores score_against_truth(const Mesh& mesh, const Mesh& truth, Executor& executor) {
  const Mesh outer = outer_surface(truth, executor);
  const DistanceSummary to = surface_distance(mesh, outer, executor);
  const DistanceSummary from = surface_distance(outer, mesh, executor);
  return {1000 * to.mean, 1000 * from.mean, 1000 * std::hypot(to.rms, from.rms) / std::sqrt(2.0),
          1000 * std::max(to.max, from.max)};
}

class Evaluator {
 public:
  Evaluator(const FrameSource& source, const std::filesystem::path& folder, const EvaluateJob& job,
            Executor& executor, Progress& progress)
      : job_(&job),
        executor_(&executor),
        progress_(&progress),
        used_(used_cameras(source, job)),
        all_(&source) {
    result_.take = all_->name();
    for (const Camera& camera : all_->cameras()) {
      result_.cameras.push_back({camera.name, is_named(job.held_out, camera.name)});
      scorers_.emplace_back(camera);
    }
    if (job.mesh.empty()) {
      result_.subject =
          fmt::format("{} at resolution {}", name_of(job.options.method), job.options.resolution);
      used_source_.emplace(source, used_);
      maker_.emplace(*used_source_, job.options, job.paint, executor, progress);
    } else {
      result_.subject = job.mesh.string();
      given_.emplace(job.mesh, executor, progress);
    }
    if (std::filesystem::is_directory(folder / "truth/mesh")) {
      truth_.emplace(folder / "truth/mesh");
    }
  }

  Evaluation run() && {
    std::vector<int> numbers = job_->frames.select(all_->frame_numbers(), all_->name());
    result_.skipped = for_each_frame(
        *all_, numbers, executor_->concurrency(), "evaluating", *progress_,
        [](const FrameGroup&) {}, [&](const FrameGroup& group) { score(group); });
    const auto is_seen = [&](bool held_out) {
      const ViewScores mean = result_.group_mean(held_out);
      return mean.hausdorff_px.has_value();
    };
    if (!is_seen(true) && !is_seen(false)) {
      throw InputError(
          "No camera of {} sees {}.\nIs the mesh in metres, with +Y up, in the rig's world?",
          result_.take, result_.subject);
    }
    return std::move(result_);
  }

 private:
  Mesh mesh_for(const FrameGroup& group) {
    if (given_) {
      const std::span<const int> numbers = given_->frame_numbers();
      if (numbers.size() == 1) {
        if (!only_mesh_) only_mesh_ = given_->read(numbers[0]);
        return *only_mesh_;
      }
      try {
        return given_->read(group.number);
      } catch (const InputError& error) {
        throw FrameError("{}", error.what());
      }
    }
    used_group_.number = group.number;
    used_group_.views.clear();
    for (std::size_t k = 0; k < group.views.size(); ++k) {
      if (!result_.cameras[k].is_held_out) used_group_.views.push_back(group.views[k]);
    }
    return maker_->make(used_group_);
  }

  /// A camera without masks is scored against the foreground of its own depth.
  const MaskImage& silhouette(const FrameGroup& group, std::size_t camera) const {
    return foreground_ ? foreground_->mask(camera) : group.views[camera].mask;
  }

  void find_silhouettes(const FrameGroup& group) {
    const auto needs_mask = [](const CameraFrame& v) { return v.mask.empty() && !v.depth.empty(); };
    if (!foreground_ && std::ranges::any_of(group.views, needs_mask)) {
      foreground_.emplace(all_->cameras(),
                          find_stage(all_->cameras(), group.views, all_->backgrounds()),
                          job_->options.bounds);
    }
    if (foreground_) foreground_->find(group.views, *executor_);
  }

  void score(const FrameGroup& group) {
    const Mesh mesh = mesh_for(group);
    find_silhouettes(group);
    FrameScores scores{group.number, std::vector<ViewScores>(scorers_.size()), {}};
    executor_->for_each(scorers_.size(), [&](std::size_t k) {
      scores.views[k] = scorers_[k].score(mesh, group.views[k], silhouette(group, k));
    });
    if (truth_ && std::ranges::binary_search(truth_->frame_numbers(), group.number)) {
      std::vector<std::string> ignored;
      scores.truth = score_against_truth(mesh, truth_->read(group.number, ignored), *executor_);
    }
    keep_if_among_worst(mesh, group, scores);
    result_.frames.push_back(std::move(scores));
  }

  void keep_if_among_worst(const Mesh& mesh, const FrameGroup& group, const FrameScores& scores) {
    const auto badness = [](const ViewScores& view) { return view.vre.value_or(-1); };
    WorstView worst{group.number, 0, {}, {}};
    for (std::size_t k = 0; k < scores.views.size(); ++k) {
      if (result_.cameras[k].is_held_out == result_.has_group(true) &&
          badness(scores.views[k]) > badness(worst.scores)) {
        worst.camera = k;
        worst.scores = scores.views[k];
      }
    }
    const auto place = std::ranges::find_if(result_.worst, [&](const WorstView& other) {
      return badness(other.scores) < badness(worst.scores);
    });
    if (!worst.scores.vre ||
        std::cmp_greater_equal(place - result_.worst.begin(), job_->illustrated_frames)) {
      return;
    }
    worst.pictures = scorers_[worst.camera].illustrate(mesh, group.views[worst.camera],
                                                       silhouette(group, worst.camera));
    result_.worst.insert(place, std::move(worst));
    if (result_.worst.size() > job_->illustrated_frames) result_.worst.pop_back();
  }

  const EvaluateJob* job_;
  Executor* executor_;
  Progress* progress_;
  std::vector<std::string> used_;
  const FrameSource* all_;
  std::optional<ChosenCameras> used_source_;
  std::optional<MeshMaker> maker_;
  FrameGroup used_group_;
  std::optional<MeshInput> given_;
  /// A single given mesh serves every frame.
  std::optional<Mesh> only_mesh_;
  std::optional<MeshSequence> truth_;
  std::optional<Foreground> foreground_;
  std::vector<ViewScorer> scorers_;
  Evaluation result_;
};

}  // namespace

Evaluation evaluate_take(const Take& take, const EvaluateJob& job, Executor& executor,
                         Progress& progress) {
  const TakeSource source(take, scored_cameras(job));
  return Evaluator(source, take.folder, job, executor, progress).run();
}

Evaluation evaluate_frames(const std::filesystem::path& path, const EvaluateJob& job,
                           Executor& executor, Progress& progress) {
  const std::unique_ptr<FrameSource> source =
      open_frames(path, scored_cameras(job), executor, progress);
  return Evaluator(*source, is_take(path) ? open_take(path).folder : path, job, executor, progress)
      .run();
}

}  // namespace telemesh
