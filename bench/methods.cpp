// The comparison of Alexiadis et al. 2017, V-A and V-B: methods against resolutions, with Open3D's
// Poisson as the offline reference, and ways of colouring. Then the number of cameras. Every figure
// is a mean over the subjects, in cameras that took no part.

#include <fmt/format.h>

#include "open3d_peer.h"
#include "telemesh/core/statistics.h"
#include "telemesh/pipelines/evaluation_tables.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh::bench {
namespace {

struct Trial {
  double ms = 0;
  ViewScores scores;
};

Trial try_ours(const Views& used, const Views& held_out, const ReconstructionOptions& options,
               const PaintOptions& paint = {}) {
  const Survey survey = survey_frames(used.cameras, used.frames, options);
  Reconstructor reconstructor(used.cameras, survey, options);
  std::vector<double> times_ms(7);
  for (double& ms : times_ms) ms = reconstructor.reconstruct(used.frames).stages.total_ms();
  const Mesh mesh = Painter(used.cameras, survey, paint)
                        .paint(reconstructor.reconstruct(used.frames), used.frames);
  return {median(times_ms), score_in(mesh, held_out)};
}

void print_heading(std::string_view title) {
  fmt::print("\n| {} | ms |", title);
  for (const Metric& metric : kMetrics) fmt::print(" {} |", metric.key);
  fmt::print("\n|---|---|---|---|---|---|---|\n");
}

void print_row(const std::string& name, const Setup& setup,
               FunctionRef<Trial(const Views&)> attempt) {
  double ms = 0;
  std::vector<ViewScores> scores;
  for (const Subject& subject : setup.subjects) {
    const Trial trial = attempt(subject.views);
    ms += trial.ms / static_cast<double>(setup.subjects.size());
    scores.push_back(trial.scores);
  }
  const std::vector<std::string> cells = score_row(fmt::format("{:.1f}", ms), mean_of(scores));
  fmt::print("| {} | {} |\n", name, fmt::join(cells, " | "));
  std::fflush(stdout);
}

ReconstructionOptions options_for(int resolution, Method method = Method::kRefined) {
  ReconstructionOptions options;
  options.resolution = resolution;
  options.method = method;
  return options;
}

void compare_methods(const Setup& setup, int resolution) {
  print_heading(fmt::format("r = {}", resolution));
  for (std::size_t m = 0; m < kMethodNames.size(); ++m) {
    print_row(std::string(kMethodNames[m]), setup, [&](const Views& all) {
      return try_ours(all.every_other(0), all.every_other(1),
                      options_for(resolution, static_cast<Method>(m)));
    });
  }
  print_row(fmt::format("Open3D Poisson, depth {}, one core", resolution + 1), setup,
            [&](const Views& all) {
              const TimedMesh result =
                  Open3dPeer(all.every_other(0)).poisson(resolution + 1, false);
              return Trial{result.ms, score_in(result.mesh, all.every_other(1))};
            });
}

void compare_coloring(const Setup& setup, int resolution) {
  print_heading(fmt::format("Colour, r = {}", resolution));
  const auto row = [&](const std::string& name, const PaintOptions& paint, bool corrects) {
    ReconstructionOptions options = options_for(resolution);
    options.correct_colors = corrects;
    print_row(name, setup, [&](const Views& all) {
      return try_ours(all.every_other(0), all.every_other(1), options, paint);
    });
  };
  row("texture, default weights", {}, true);
  row("texture, default weights, no colour correction", {}, false);
  row("texture, equal weights", {Appearance::kTexture, 0}, true);
  row("vertex colours, default weights", {.appearance = Appearance::kVertexColors}, true);
}

void compare_camera_counts(const Setup& setup, int resolution) {
  print_heading(fmt::format("Cameras, r = {}", resolution));
  const std::size_t ring = setup.subjects[0].views.cameras.size();
  for (std::size_t count = 1; count < ring; count += setup.is_quick ? 3 : 1) {
    print_row(std::to_string(count), setup, [&](const Views& all) {
      // The same camera scores every count; the others are spread around the ring.
      const std::size_t size = all.cameras.size();
      std::vector<std::size_t> used(std::min(count, size - 1));
      for (std::size_t i = 0; i < used.size(); ++i) used[i] = i * size / used.size();
      return try_ours(all.subset(used), all.subset(std::array{size - 1}), options_for(resolution));
    });
  }
}

void run_comparisons(const Setup& setup) {
  const int highest = setup.is_quick ? 5 : 7;
  for (int resolution = 5; resolution <= highest; ++resolution) compare_methods(setup, resolution);
  for (int resolution = 5; resolution <= highest; ++resolution) compare_coloring(setup, resolution);
  compare_camera_counts(setup, highest);
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::run_comparisons(setup); });
}
