#include "telemesh/pipelines/measure_distance.h"

#include <algorithm>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/evaluation/shape_distance.h"
#include "telemesh/io/model_writer.h"
#include "telemesh/pipelines/input_guard.h"
#include "telemesh/pipelines/mesh_input.h"

namespace telemesh {

namespace {

std::vector<FrameDistance> pair_frames(const MeshInput& a, const MeshInput& b,
                                       const DistanceJob& job, Progress& progress) {
  const auto chosen = [&](const MeshInput& input, const MeshInput& other,
                          const std::filesystem::path& path) {
    const std::span<const int> all = input.frame_numbers();
    if (all.size() == 1 && other.frame_numbers().size() > 1) return std::vector{all[0]};
    return job.frames.select(all, path.string());
  };
  const std::vector<int> of_a = chosen(a, b, job.a);
  const std::vector<int> of_b = chosen(b, a, job.b);
  std::vector<FrameDistance> pairs;
  if (of_a.size() == of_b.size() || a.frame_numbers().size() == 1 ||
      b.frame_numbers().size() == 1) {
    for (std::size_t i = 0; i < std::max(of_a.size(), of_b.size()); ++i)
      pairs.push_back({of_a[i % of_a.size()], of_b[i % of_b.size()], {}});
    return pairs;
  }
  for (const int number : of_a) {
    if (std::ranges::binary_search(of_b, number)) pairs.push_back({number, number, {}});
  }
  if (pairs.empty()) {
    throw InputError(
        "{} has {} frames and {} has {}, and none has the same number.\nCut them to the same "
        "length with convert --frames.",
        job.a.string(), of_a.size(), job.b.string(), of_b.size());
  }
  progress.warn(fmt::format(
      "the sequences have {} and {} frames. The {} whose numbers they share are compared.",
      of_a.size(), of_b.size(), pairs.size()));
  return pairs;
}

Mesh bare_shape(MeshInput& input, int number) {
  Model model = input.read_model(number);
  stand_at_rest(model);
  Mesh shape;
  shape.positions = std::move(model.positions);
  shape.triangles = std::move(model.triangles);
  return shape;
}

/// From blue at 0 through cyan, green and yellow to red at 1.
Eigen::Vector4f error_color(float share) {
  const float step = 4 * std::clamp(share, 0.0F, 1.0F);
  return Eigen::Vector4f(step - 2, 2 - std::abs(step - 2), 2 - step, 1).cwiseMax(0).cwiseMin(1);
}

Model error_model(const Mesh& shape, const std::vector<float>& distances, double red_at_m) {
  Model model;
  model.positions = shape.positions;
  model.triangles = shape.triangles;
  for (const float distance : distances)
    model.colors.values.push_back(error_color(static_cast<float>(distance / red_at_m)));
  return model;
}

/// Rounding alone stays blue.
double largest_shown(const Mesh& shape, const std::vector<float>& distances, double diagonal) {
  float largest = shape.triangles.empty() ? std::ranges::max(distances) : 0;
  for (const Triangle& t : shape.triangles)
    largest = std::max({largest, distances[t[0]], distances[t[1]], distances[t[2]]});
  return std::max({double{largest}, 1e-6 * diagonal, 1e-30});
}

DistanceFigures over_all(const std::vector<FrameDistance>& frames) {
  const auto count = static_cast<double>(frames.size());
  DistanceFigures all;
  for (const FrameDistance& frame : frames) {
    all.diagonal += frame.figures.diagonal / count;
    for (const auto side : {&DistanceFigures::a_to_b, &DistanceFigures::b_to_a}) {
      const DistanceSummary& own = frame.figures.*side;
      DistanceSummary& sum = all.*side;
      sum = {sum.mean + own.mean / count, std::hypot(sum.rms, own.rms / std::sqrt(count)),
             std::max(sum.max, own.max)};
    }
  }
  return all;
}

}  // namespace

DistanceReport measure_distance(const DistanceJob& job, Executor& executor, Progress& progress) {
  InputGuard guard;
  guard.add(job.a);
  guard.add(job.b);
  const ModelReadOptions reading = guard.watching(job.reading);
  MeshInput a(job.a, executor, progress, {Appearance::kNone}, reading,
              {.resolution = job.resolution});
  MeshInput b(job.b, executor, progress, {Appearance::kNone}, reading,
              {.resolution = job.resolution});
  DistanceReport report = {job, pair_frames(a, b, job, progress), {}};
  std::optional<ModelWriter> writer;
  if (!job.error_mesh.empty())
    writer.emplace(job.error_mesh, report.frames.size(),
                   ModelWriteOptions{.guard = guard.output_guard()});

  const bool follows_b = a.frame_numbers().size() == 1;
  std::size_t done = 0;
  for (FrameDistance& frame : report.frames) {
    progress.advance("measuring", done++, report.frames.size());
    const Mesh first = bare_shape(a, frame.a_number);
    const Mesh second = bare_shape(b, frame.b_number);
    const ShapeDistance there = shape_distance(first, second, executor, job.samples);
    frame.figures = {there.summary, shape_distance(second, first, executor, job.samples).summary,
                     shape_bounds(first).sizes().cast<double>().norm()};
    if (!writer) continue;
    frame.red_at_m =
        job.red_at_m.value_or(largest_shown(first, there.at_vertices, frame.figures.diagonal));
    const int number = follows_b ? frame.b_number : frame.a_number;
    writer->add_frame(error_model(first, there.at_vertices, frame.red_at_m), number,
                      (follows_b ? b : a).timestamp_us(number));
  }
  if (writer) writer->commit();
  report.overall = over_all(report.frames);
  return report;
}

}  // namespace telemesh
