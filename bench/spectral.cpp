// Deforming objects: the solver beside Spectra, the two transforms, the bar of Zhang et al. 2013,
// and bytes beside Draco at equal error. Without sequences it makes its own.
//
//   bench_spectral [--quick] [SEQUENCE...]

#include <Spectra/MatOp/SparseSymShiftSolve.h>
#include <Spectra/SymEigsShiftSolver.h>
#include <numbers>

#include "../tests/support/bending_bar.h"
#include "model_coders.h"
#include "telemesh/broadcast/spectral_source.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/evaluation/shape_distance.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {
namespace {

/// Spectra's plain shift-invert Lanczos, on the same operator made symmetric.
Eigen::VectorXd spectra_eigenvalues(const Mesh& mesh, int count) {
  const Laplacian laplacian = laplacian_of(mesh, {}, serial_executor());
  const Eigen::VectorXd scale = laplacian.mass.cwiseSqrt().cwiseInverse();
  const Eigen::SparseMatrix<double> symmetric =
      scale.asDiagonal() * laplacian.stiffness * scale.asDiagonal();
  Spectra::SparseSymShiftSolve<double> inverse(symmetric);
  Spectra::SymEigsShiftSolver solver(inverse, count, 2 * count + 1, -1e-3 / laplacian.mass.sum());
  solver.init();
  solver.compute(Spectra::SortRule::LargestMagn, 1000, 1e-6, Spectra::SortRule::SmallestAlge);
  // Asked for, so that both make them.
  std::ignore = solver.eigenvectors();
  return solver.eigenvalues();
}

void time_solvers(Mesh mesh, int count) {
  Stopwatch stopwatch;
  const Eigen::VectorXd theirs = spectra_eigenvalues(mesh, count);
  const double theirs_ms = stopwatch.lap_ms();
  const Harmonics ours =
      value_or_throw(manifold_harmonics(mesh, count, serial_executor()), "the mesh");
  const double one_ms = stopwatch.lap_ms();
  std::ignore = manifold_harmonics(mesh, count, default_executor());
  const double all_ms = stopwatch.lap_ms();
  mesh.triangles.clear();
  std::ignore = manifold_harmonics(mesh, count, default_executor());
  const double gap =
      (ours.eigenvalues - theirs).cwiseQuotient(theirs).tail(count - 1).cwiseAbs().maxCoeff();
  fmt::print(
      "  {} harmonics: Spectra {:.2f} s; ours {:.2f} s on one thread ({:.2f} of that), {:.2f} s on "
      "all, and {:.2f} s as points.\n  Eigenvalues differ by at most {:.1e}.\n",
      count, theirs_ms / 1000, one_ms / 1000, one_ms / theirs_ms, all_ms / 1000,
      stopwatch.lap_ms() / 1000, gap);
}

double rms_apart(std::span<const Eigen::Vector3f> a, std::span<const Eigen::Vector3f> b) {
  double sum = 0;
  for (std::size_t v = 0; v < a.size(); ++v) sum += (a[v] - b[v]).squaredNorm();
  return std::sqrt(sum / static_cast<double>(a.size()));
}

/// Returns the mean of the frames' errors.
double code_sequence(std::string_view name, SpectralRest& rest, std::span<const Model> frames,
                     const SpectralOptions& options) {
  SpectralSource source(rest, options);
  SpectralEncoder encoder;
  SpectralDecoder decoder;
  const auto count = static_cast<double>(frames.size());
  const double percent = 100 / source.object().head().box.diagonal().norm();
  Eigen::ArrayXXd figures(frames.size(), 6);
  for (Eigen::Index i = 0; i < figures.rows(); ++i) {
    const std::vector<Eigen::Vector3f> truth = rest.in_own_order(frames[i].positions);
    std::vector<Eigen::Vector3f> decoded = truth;
    std::string message;
    const double forward_ms = least_cpu_ms(3, [&] {
      message =
          SpectralEncoder(encoder).encode(source.frame_of(truth), {.timestamp_us = 33'333 * i});
    });
    message = encoder.encode(source.frame_of(truth), {.timestamp_us = 33'333 * i});
    const double inverse_ms = least_cpu_ms(3, [&] {
      source.object().place(
          source.object().pose_of(*SpectralDecoder(decoder).decode(*read_message(message))),
          decoded);
    });
    std::ignore = decoder.decode(*read_message(message));
    figures.row(i) << percent * rms_apart(truth, decoded), percent * farthest_apart(truth, decoded),
        static_cast<double>(message.size()),
        static_cast<double>(light_spectral_message(*read_message(message)).size()), forward_ms,
        inverse_ms;
  }
  const Eigen::ArrayXd means = figures.colwise().sum() / count;
  const Eigen::ArrayXd most = figures.colwise().maxCoeff();
  std::array<std::size_t, 2> bytes{};
  const SpectralHead& head = source.object().head();
  for (const Asset& asset : source.assets())
    bytes[asset.name == head.harmonics ? 1 : 0] +=
        asset.name == head.order ? 0 : asset.bytes.size();
  const double join_ms = least_cpu_ms(1, [&] {
    std::ignore =
        (*SpectralObject::create(source.assets()[0].bytes))->grow([&](const std::string& wanted) {
          return std::string_view(std::ranges::find(source.assets(), wanted, &Asset::name)->bytes);
        });
  });
  fmt::print(
      "  "
      "{:<22}{:>7.3f}{:>7.3f}{:>8.2f}{:>8.0f}{:>7.0f}{:>7.0f}{:>9.2f}{:>9.2f}{:>7}{:>9}{:>11}{:>9."
      "0f}\n",
      name, means[0], most[0], most[1], means[2], most[2], means[3], means[4], means[5],
      source.assets()[0].bytes.size(), bytes[0], bytes[1], join_ms);
  return means[0] / percent;
}

/// Rounding to a step moves a vertex by half of it in the root mean square.
void compare_with_draco(std::span<const Model> frames, double rms) {
  const float side = bounding_box(frames[0].positions).sizes().maxCoeff();
  const int bits = static_cast<int>(std::log2(side / (2 * rms) + 1));
  for (const int position : {bits, bits + 1}) {
    double bytes = 0;
    double step = 0;
    for (const Model& frame : frames) {
      bytes += static_cast<double>(run_draco(frame, {.position = position}, 10, 1).bytes) /
               static_cast<double>(frames.size());
      step += bounding_box(frame.positions).sizes().maxCoeff() /
              static_cast<double>(frames.size() * ((1U << position) - 1));
    }
    fmt::print("  Draco, {} bits: {:.0f} bytes a frame, and an RMS of {:.3f} % by its step\n",
               position, bytes, 50 * step / bounding_box(frames[0].positions).diagonal().norm());
  }
}

void measure_sequence(std::string_view name, const std::vector<Model>& frames, bool is_quick) {
  fmt::print("\n{}: {} vertices, {} frames\n", name, frames[0].positions.size(), frames.size());
  time_solvers(bare_mesh_of(frames[0]), is_quick ? 20 : 200);
  fmt::print("  {:<22}{:>7}{:>7}{:>8}{:>8}{:>7}{:>7}{:>9}{:>9}{:>7}{:>9}{:>11}{:>9}\n", "", "RMS %",
             "worst", "max %", "bytes", "most", "light", "fwd ms", "back ms", "head", "shape",
             "harmonics", "join ms");
  SpectralRest rest(frames[0], {}, std::string(name), default_executor());
  const double rms = code_sequence("default", rest, frames, {});
  code_sequence("the paper's form", rest, frames, {.form = SpectralForm::kPaper});
  code_sequence("within 0.5 %", rest, frames,
                {.max_error = 0.005 * bounding_box(frames[0].positions).diagonal().norm()});
  Model points = frames[0];
  points.triangles.clear();
  SpectralRest cloud(points, {}, std::string(name), default_executor());
  code_sequence("as points", cloud, frames, {});
  compare_with_draco(frames, rms);
}

void rebuild_bar_experiment(const Model& bar) {
  constexpr float kQuarter = std::numbers::pi_v<float> / 2;
  fmt::print(
      "\nA bar of {} vertices: Hausdorff distance over its diagonal\n  {:<22}{:>10}{:>10}{:>10}\n",
      bar.positions.size(), "", "twisted", "bent", "both");
  for (const bool is_cloud : {false, true}) {
    Model model = bar;
    if (is_cloud) model.triangles.clear();
    SpectralRest rest(model, {}, "the bar", default_executor());
    for (const SpectralForm form : {SpectralForm::kPaper, SpectralForm::kSkinning}) {
      SpectralSource source(rest, {.form = form});
      fmt::print("  {:<22}", fmt::format("{}, {}", is_cloud ? "points" : "mesh",
                                         kSpectralFormNames[static_cast<std::size_t>(form)]));
      for (const auto& [twist, bend] :
           {std::pair(2 * kQuarter, 0.0F), {0.0F, kQuarter}, {2 * kQuarter, kQuarter}}) {
        Mesh truth = rest.surface();
        truth.positions = twisted_and_bent(truth.positions, twist, bend);
        Mesh decoded = truth;
        source.object().place(source.object().pose_of(source.frame_of(truth.positions)),
                              decoded.positions);
        const auto from = [](const Mesh& a, const Mesh& b) {
          return shape_distance(a, b, default_executor(), a.positions.size()).summary;
        };
        fmt::print("{:>10.4f}", two_sided(from(truth, decoded), from(decoded, truth)).max /
                                    source.object().head().box.diagonal().norm());
      }
      fmt::print("\n");
    }
  }
}

void run_spectral_cases(std::span<char*> arguments) {
  const bool is_quick = std::ranges::count(arguments, std::string_view("--quick")) > 0;
  bool has_sequence = false;
  for (const std::string_view argument : arguments.subspan(1)) {
    if (is_quick) break;
    const MeshSequence sequence(argument);
    std::vector<Model> frames;
    std::vector<std::string> warnings;
    for (const int number : sequence.frame_numbers())
      frames.push_back(sequence.read_model(number, warnings));
    measure_sequence(sequence.path().filename().string(), frames, false);
    has_sequence = true;
  }
  const Model bar = is_quick ? square_bar(3, 30) : square_bar(20, 400);
  if (!has_sequence) {
    std::vector<Model> frames(is_quick ? 3 : 24, bar);
    for (float angle = 0; Model & frame : frames) {
      frame.positions = twisted_and_bent(bar.positions, std::sin(angle), 1 - std::cos(angle));
      angle += 0.25F;
    }
    measure_sequence("a swinging bar", frames, is_quick);
  }
  rebuild_bar_experiment(bar);
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) try {
  telemesh::bench::run_spectral_cases({argv, argv + argc});
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "error: {}\n", error.what());
  return 1;
}
