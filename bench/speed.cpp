// The default method beside Open3D's TSDF and Poisson, in one run. Every other camera takes part,
// and the rest score the result.

#include <fmt/format.h>

#include "open3d_peer.h"
#include "telemesh/core/statistics.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/reconstruction/reconstructor.h"

namespace telemesh::bench {
namespace {

struct Contender {
  std::string name;
  Mesh mesh;
  std::vector<double> times_ms;
  std::vector<ViewScores> scores;
};

void race(const Subject& subject, bool is_quick, std::array<Contender, 3>& contenders) {
  const Views used = subject.views.every_other(0);
  const ReconstructionOptions options;
  Reconstructor reconstructor(used.cameras, survey_frames(used.cameras, used.frames, options),
                              options);
  const Open3dPeer peer(used);
  auto& [ours, tsdf, poisson] = contenders;
  for (Contender& contender : contenders) contender.times_ms.clear();
  const auto record = [](TimedMesh result, Contender& contender) {
    contender.mesh = std::move(result.mesh);
    contender.times_ms.push_back(result.ms);
  };

  // Taking turns spreads any other load on the machine over all three.
  StageSamples stages;
  ours.mesh = reconstructor.reconstruct(used.frames).mesh;
  for (int round = 0; round < (is_quick ? 1 : 3); ++round) {
    for (int repeat = 0; repeat < 15; ++repeat) {
      const Stopwatch stopwatch;
      const Reconstruction& result = reconstructor.reconstruct(used.frames);
      ours.times_ms.push_back(stopwatch.elapsed_ms());
      stages.add(result.stages);
    }
    for (int repeat = 0; repeat < 3; ++repeat) record(peer.tsdf(0.008), tsdf);
    record(peer.poisson(is_quick ? 6 : 8, !is_quick), poisson);
  }

  fmt::print("\n{}\n{:<18}{:>10}{:>10}{:>10}{:>11}{:>8}{:>11}\n", subject.name, "", "ms",
             "ours/its", "vertices", "open edges", "vre", "median_mm");
  for (Contender& contender : contenders) {
    const ViewScores& scores =
        contender.scores.emplace_back(score_in(contender.mesh, subject.views.every_other(1)));
    fmt::print("{:<18}{:>10.1f}{:>10.4f}{:>10}{:>11}{:>8.4f}{:>11.2f}\n", contender.name,
               median(contender.times_ms), median(ours.times_ms) / median(contender.times_ms),
               contender.mesh.positions.size(), analyze_topology(contender.mesh).unpaired_edges,
               scores.vre.value_or(1), scores.median_mm.value_or(0));
  }
  fmt::print("{}", stages.table());
}

void compare_speed(const Setup& setup) {
  fmt::print("Median warm times on {} threads, beside Open3D {}.\n",
             default_executor().concurrency(), Open3dPeer::version());
  std::array<Contender, 3> contenders;
  contenders[0].name = "telemesh, r = 7";
  contenders[1].name = "TSDF, 8 mm";
  contenders[2].name = setup.is_quick ? "Poisson, depth 6" : "Poisson, depth 8";
  for (const Subject& subject : setup.subjects) race(subject, setup.is_quick, contenders);
  fmt::print("\nMeans\n");
  for (const Contender& contender : contenders) {
    const ViewScores mean = mean_of(contender.scores);
    fmt::print("{:<18} vre {:.4f}, median {:.2f} mm\n", contender.name, mean.vre.value_or(1),
               mean.median_mm.value_or(0));
  }
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::compare_speed(setup); });
}
