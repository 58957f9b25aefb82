// The model codecs beside Draco and meshoptimizer: size, error and time. It prints its tables, and
// writes them with the plots to bench-models.html beside the program.
//
//   bench_models [--quick] [--only scale|peers|settings|rates] [FILE_OR_FOLDER...]

#include <fmt/format.h>
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <set>

#include "../tests/support/made_models.h"
#include "model_coders.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/output_file.h"
#include "telemesh/pipelines/html.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {
namespace {

namespace fs = std::filesystem;

struct BenchModel {
  std::string name;
  /// Without what the peers cannot hold: images, the skin and what materials are.
  Model model;
  /// Of its file, if that is text.
  std::size_t text_bytes = 0;
};

using TableRows = std::vector<std::vector<std::string>>;

class ModelReport {
 public:
  void add_table(std::string_view title, const TableRows& rows) {
    std::vector<std::size_t> widths(rows[0].size());
    for (const auto& row : rows) {
      for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], row[c].size());
    }
    fmt::print("\n{}\n", title);
    for (const auto& row : rows) {
      fmt::print("  {:<{}}", row[0], widths[0]);
      for (std::size_t c = 1; c < row.size(); ++c) fmt::print("  {:>{}}", row[c], widths[c]);
      fmt::print("\n");
    }
    html_ += "<h2>" + html_text(title) + "</h2>" + html_table(rows);
  }

  void add_plot(std::string_view title, std::string_view x_name,
                std::span<const PlotSeries> series) {
    html_ += html_line_plot(title, x_name, series);
  }

  void save(const fs::path& path) const {
    OutputFile file(path);
    file.write(html_page("Model codecs", html_));
    file.commit();
    fmt::print("\nWrote {}\n", path.string());
  }

 private:
  std::string html_;
};

/// Every model at or below the paths, and of a sequence its first frame.
std::vector<BenchModel> read_bench_models(const std::vector<fs::path>& paths) {
  std::set<fs::path> files;
  for (const fs::path& path : paths) {
    if (!fs::is_directory(path)) {
      files.insert(path);
      continue;
    }
    for (const fs::path& file : fs::recursive_directory_iterator(path)) {
      if (is_model_extension(extension_of(file))) files.insert(file);
    }
  }
  std::vector<BenchModel> models;
  fs::path sequence;
  for (const fs::path& file : files) {
    const bool is_frame =
        std::isdigit(static_cast<unsigned char>(file.stem().string().back())) != 0 &&
        file.extension() == ".obj";
    if (is_frame && std::exchange(sequence, file.parent_path()) == file.parent_path()) continue;
    std::vector<std::string> warnings;
    Model model = read_model(file, warnings);
    if (model.triangles.empty()) continue;
    model.images = {};
    model.weights = {};
    model.rig = {};
    model.materials.assign(model.triangle_materials.empty() ? 0 : model.materials.size(), {});
    models.push_back({(is_frame ? file.parent_path() : file).filename(), std::move(model),
                      file.extension() == ".obj" ? fs::file_size(file) : 0});
  }
  return models;
}

double bits_a_vertex(const CoderResult& result, const Model& model) {
  return 8.0 * static_cast<double>(result.bytes) / static_cast<double>(model.positions.size());
}

struct ColdRun {
  double encode_ms = 0;
  double decode_ms = 0;
  std::int64_t peak_mb = 0;
};

/// In a process of its own, as `convert` is. Otherwise a small model would reuse memory that a
/// large one must ask the system for.
ColdRun run_cold(ModelCodec codec, std::uint32_t rings) {
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  ColdRun run;
  if (child == 0) {
    mallopt(M_MMAP_THRESHOLD, 128 << 10);
    const CoderResult result = run_telemesh(bumpy_torus(rings, rings / 2), {.codec = codec}, 1);
    run = {result.encode_ms, result.decode_ms};
    _exit(write(ends[1], &run, sizeof run) == sizeof run ? 0 : 1);
  }
  close(ends[1]);
  rusage usage{};
  if (child < 0 || read(ends[0], &run, sizeof run) != sizeof run ||
      wait4(child, nullptr, 0, &usage) < 0) {
    throw InputError("A run in a process of its own failed.");
  }
  close(ends[0]);
  run.peak_mb = usage.ru_maxrss / 1024;
  return run;
}

void bench_scale(ModelReport& report, bool is_quick) {
  TableRows rows = {
      {"codec", "vertices", "encode ms", "decode ms", "x encode", "x decode", "peak MB"}};
  for (const ModelCodec codec : {ModelCodec::kQbcr, ModelCodec::kSva, ModelCodec::kTfan}) {
    ColdRun before;
    for (const std::uint32_t rings : is_quick ? std::array{32U, 100U} : std::array{632U, 2000U}) {
      ColdRun run = run_cold(codec, rings);
      for (int again = 0; again < (is_quick ? 0 : 2); ++again) {
        const ColdRun other = run_cold(codec, rings);
        run = {std::min(run.encode_ms, other.encode_ms), std::min(run.decode_ms, other.decode_ms),
               run.peak_mb};
      }
      const auto times = [&](double now, double then) {
        return then > 0 ? fmt::format("{:.1f}", now / then) : "";
      };
      rows.push_back({std::string(kModelCodecNames[static_cast<std::size_t>(codec)]),
                      fmt::to_string(rings * rings / 2), fmt::format("{:.0f}", run.encode_ms),
                      fmt::format("{:.0f}", run.decode_ms), times(run.encode_ms, before.encode_ms),
                      times(run.decode_ms, before.decode_ms), fmt::to_string(run.peak_mb)});
      before = run;
    }
  }
  report.add_table(
      "A made torus with normals and texture seams; the peak includes the model and its copy",
      rows);
}

void bench_peers(ModelReport& report, const std::vector<BenchModel>& models,
                 const AttributeBits& bits, int runs) {
  const std::vector<std::string> head = {"model",   "vertices",     "tfan", "Draco best",
                                         "Draco 7", "meshopt+zstd", "sva",  "qbcr"};
  std::array<TableRows, 3> tables = {{{head}, {head}, {head}}};
  tables[0][0].emplace_back("tfan / Draco best");
  const auto add_rows = [&](const std::string& name, std::size_t vertices,
                            const std::array<CoderResult, 6>& results) {
    for (TableRows& table : tables) table.push_back({name, fmt::to_string(vertices)});
    for (const CoderResult& result : results) {
      tables[0].back().push_back(fmt::format(
          "{:.1f}", 8.0 * static_cast<double>(result.bytes) / static_cast<double>(vertices)));
      tables[1].back().push_back(fmt::format("{:.3f}", result.encode_ms));
      tables[2].back().push_back(fmt::format("{:.3f}", result.decode_ms));
    }
    tables[0].back().push_back(fmt::format(
        "{:.3f}", static_cast<double>(results[0].bytes) / static_cast<double>(results[1].bytes)));
  };
  std::array<CoderResult, 6> sums;
  std::size_t vertices = 0;
  for (const auto& [name, model, text_bytes] : models) {
    const std::array results = {run_telemesh(model, {.bits = bits}, runs),
                                run_draco(model, bits, {}, runs),
                                run_draco(model, bits, 7, runs),
                                run_meshopt(model, bits, runs),
                                run_telemesh(model, {ModelCodec::kSva, bits}, runs),
                                run_telemesh(model, {ModelCodec::kQbcr, bits}, runs)};
    add_rows(name, model.positions.size(), results);
    vertices += model.positions.size();
    for (std::size_t c = 0; c < sums.size(); ++c) {
      sums[c] = {sums[c].bytes + results[c].bytes, sums[c].encode_ms + results[c].encode_ms,
                 sums[c].decode_ms + results[c].decode_ms};
    }
  }
  add_rows("all", vertices, sums);
  const std::string setting =
      fmt::format("with {} bits for positions, {} for normals and {} for texture coordinates",
                  bits.position, bits.normal, bits.uv);
  report.add_table("Bits a vertex, " + setting, tables[0]);
  report.add_table("Milliseconds to encode, " + setting, tables[1]);
  report.add_table("Milliseconds to decode, " + setting, tables[2]);
}

void bench_settings(ModelReport& report, const BenchModel& subject, int runs) {
  for (const ModelCodec codec : {ModelCodec::kSva, ModelCodec::kTfan}) {
    TableRows rows = {{"prediction"}};
    for (const std::string_view name : kBinarizationNames) rows[0].emplace_back(name);
    for (std::size_t p = 0; p < kPredictionNames.size(); ++p) {
      rows.push_back({std::string(kPredictionNames[p])});
      for (std::size_t b = 0; b < kBinarizationNames.size(); ++b) {
        const CoderResult result = run_telemesh(subject.model,
                                                {.codec = codec,
                                                 .prediction = static_cast<Prediction>(p),
                                                 .binarization = static_cast<Binarization>(b)},
                                                runs);
        rows.back().push_back(fmt::format("{:.1f} ({:.1f}, {:.1f})",
                                          bits_a_vertex(result, subject.model), result.encode_ms,
                                          result.decode_ms));
      }
    }
    report.add_table(fmt::format("{} on {}: bits a vertex (ms to encode, to decode)",
                                 kModelCodecNames[static_cast<std::size_t>(codec)], subject.name),
                     rows);
  }
}

/// The experiment of Ahmad 2014, section 3.10, with the peers beside it.
void bench_rates(ModelReport& report, const BenchModel& subject, int step) {
  const Model& model = subject.model;
  Mesh original;
  original.positions = model.positions;
  original.triangles = model.triangles;
  Eigen::AlignedBox3f box;
  for (const Eigen::Vector3f& position : model.positions) box.extend(position);
  const auto error_of = [&](const Mesh& shape) {
    const DistanceSummary there = surface_distance(original, shape, default_executor(), 10'000);
    const DistanceSummary back = surface_distance(shape, original, default_executor(), 10'000);
    const double diagonal = box.diagonal().norm();
    return DistanceSummary{0, std::max(there.rms, back.rms) / diagonal,
                           std::max(there.max, back.max) / diagonal};
  };
  std::array<PlotSeries, 5> curves = {
      {{"tfan", {}}, {"Draco 10", {}}, {"meshopt+zstd", {}}, {"sva", {}}, {"qbcr", {}}}};
  TableRows rows = {{"bits", "RMS / diagonal", "largest / diagonal"}};
  for (const PlotSeries& curve : curves) rows[0].push_back(curve.name);
  for (int count = 6; count <= 16; count += step) {
    const AttributeBits bits = {count, count, count, count, count};
    const std::array results = {run_telemesh(model, {.bits = bits}, 1),
                                run_draco(model, bits, 10, 1), run_meshopt(model, bits, 1),
                                run_telemesh(model, {ModelCodec::kSva, bits}, 1),
                                run_telemesh(model, {ModelCodec::kQbcr, bits}, 1)};
    const DistanceSummary ours = error_of(results[0].shape);
    const DistanceSummary dracos = error_of(results[1].shape);
    rows.push_back(
        {fmt::to_string(count), fmt::format("{:.2e}", ours.rms), fmt::format("{:.2e}", ours.max)});
    for (std::size_t c = 0; c < curves.size(); ++c) {
      const double rate = bits_a_vertex(results[c], model);
      curves[c].points.emplace_back(rate, -20 * std::log10((c == 1 ? dracos : ours).rms));
      rows.back().push_back(fmt::format("{:.1f} ({:.1f} %)", rate,
                                        100 - 100.0 * static_cast<double>(results[c].bytes) /
                                                  static_cast<double>(subject.text_bytes)));
    }
  }
  report.add_table(subject.name + ": bits a vertex (gain over its OBJ file)", rows);
  report.add_plot(subject.name + ": the diagonal over the RMS error, in dB", "bits a vertex",
                  curves);
}

void bench_models(std::span<char*> arguments) {
  bool is_quick = false;
  std::string only;
  std::vector<fs::path> paths;
  for (std::size_t a = 1; a < arguments.size(); ++a) {
    const std::string_view argument = arguments[a];
    if (argument == "--quick") {
      is_quick = true;
    } else if (argument == "--only" && a + 1 < arguments.size()) {
      only = arguments[++a];
    } else {
      paths.emplace_back(argument);
    }
  }
  const auto wants = [&](std::string_view part) { return only.empty() || only == part; };
  ModelReport report;
  if (wants("scale")) bench_scale(report, is_quick);
  std::vector<BenchModel> models = read_bench_models(paths);
  if (models.empty()) {
    // About what its OBJ file would take with six digits a number.
    models.push_back(
        {"made torus", bumpy_torus(60, 30), std::size_t{1800} * (30 + 31 + 21 + 2 * 44)});
  }
  if (wants("peers")) {
    bench_peers(report, models, {}, is_quick ? 1 : 7);
    if (!is_quick) bench_peers(report, models, {.position = 11, .normal = 8, .uv = 10}, 7);
  }
  std::erase_if(models, [](const BenchModel& subject) { return subject.text_bytes == 0; });
  std::ranges::sort(models, std::greater(), &BenchModel::text_bytes);
  if (wants("settings") && !models.empty()) bench_settings(report, models[0], is_quick ? 1 : 2);
  for (std::size_t m = 0; wants("rates") && m < std::min<std::size_t>(models.size(), 3); ++m)
    bench_rates(report, models[m], is_quick ? 5 : 1);
  report.save(fs::path(arguments[0]).parent_path() / "bench-models.html");
}

}  // namespace

}  // namespace telemesh::bench

int main(int argc, char** argv) {
  try {
    telemesh::bench::bench_models({argv, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
