// Match points against the truth of the meshes, and the time and memory of long clips.
//
//   bench_matches [areas] [--quick]
//
// The ROC curves go to bench-matches-*.svg in the build folder.

#include <fmt/format.h>
#include <sys/resource.h>

#include "../tests/support/match_trials.h"
#include "pose_figures.h"
#include "subject.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/motion_graph/match_points.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

void print_areas(const MatchTrial& trial, std::string_view name, bool is_quick) {
  fmt::print("Area under the ROC curve, simulated: {}, {} clips, {} frames\n", name,
             trial.clip_count(), trial.frame_count());
  fmt::print("  cameras  triangulation  window  all pairs  own clip\n");
  std::vector<bench::PlotSeries> curves;
  for (const int cameras : is_quick ? std::vector{4} : std::vector{4, 8, 53}) {
    for (const bool is_ours : {true, false}) {
      const PointClip clip = trial.triangulated(cameras, {.is_robust = is_ours});
      for (const bool has_window : {true, false}) {
        const SimilarityOptions options{has_window ? 2.0 / 30 : 0, is_ours};
        const RocCurve curve = trial.curve_of(clip, options);
        double own = 0;
        for (std::size_t k = 0; k < trial.clip_count(); ++k)
          own += trial.curve_of(clip, options, k).area;
        fmt::print("  {:7}  {:<13}  {:<6}  {:9.4f}  {:8.4f}\n", cameras,
                   is_ours ? "ours" : "the paper's", has_window ? "2" : "none", curve.area,
                   own / static_cast<double>(trial.clip_count()));
        if (is_ours)
          curves.push_back({fmt::format("{} cameras{}", cameras, has_window ? "" : ", no window"),
                            curve.points});
      }
    }
  }
  bench::write_plot(fmt::format("{}/bench-matches-{}.svg", TELEMESH_BINARY_DIR, name),
                    "false positive rate", "true positive rate", curves);
}

/// The built-in dance, with noise and some missing joints.
PointClip long_dance(int frame_count, std::uint64_t seed) {
  const std::shared_ptr<const Performer> dancer = builtin_performer();
  Random random(seed);
  PointClip clip;
  for (int number = 0; number < frame_count; ++number) {
    const BodyPoints body = *dancer->body_at(std::fmod(number / 30.0, dancer->duration_s()));
    PointFrame& frame = clip.frames.emplace_back(PointFrame{.number = number});
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      frame.points[j] = body.positions[j] +
                        0.005F * Eigen::Vector3f(random.normal(), random.normal(), random.normal());
      frame.present[j] = random.uniform() > 0.02F;
    }
  }
  return clip;
}

void print_times(bool is_quick, Executor& executor) {
  fmt::print("Two clips of 20 joints\n  frames  seconds  matches  peak memory, MB\n");
  for (const int count : is_quick ? std::vector{500} : std::vector{10'000, 100'000}) {
    const PointClip a = long_dance(count, 1);
    const PointClip b = long_dance(count, 2);
    Progress silent;
    Stopwatch stopwatch;
    const MatchPoints found = find_matches(a, b, {}, executor, silent);
    const double elapsed_s = stopwatch.lap_ms() / 1000;
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print("  {:6}  {:7.2f}  {:7}  {:15}\n", count, elapsed_s, found.matches.size(),
               usage.ru_maxrss / 1024);
  }
}

}  // namespace
}  // namespace telemesh

int main(int argc, char** argv) {
  using namespace telemesh;
  const bool is_quick = std::count(argv, argv + argc, std::string_view("--quick")) > 0;
  ThreadPool pool(0);
  if (std::count(argv, argv + argc, std::string_view("areas")) == 0) print_times(is_quick, pool);
  const std::filesystem::path data = bench::data_folder();
  if (is_quick || !std::filesystem::exists(data)) {
    print_areas(MatchTrial({builtin_performer()}, 40, pool), "built-in", is_quick);
    return 0;
  }
  print_areas(MatchTrial(six_performances(data, "valid-man.glb", kVariedMotions), 150, pool),
              "varied", false);
  print_areas(MatchTrial(six_performances(data, "Sintel.glb", kOtherMotions), 150, pool), "other",
              false);
}
