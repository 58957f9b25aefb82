#include "telemesh/pipelines/model_frames.h"

#include <algorithm>
#include <numeric>

#include "telemesh/io/model_format.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/io/model_parts.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/pipelines/simplify_model.h"
#include "telemesh/pipelines/texture_transfer.h"

namespace telemesh {

namespace {

void drop_appearance(Model& model) {
  model.uvs = {};
  model.colors = {};
  model.materials.clear();
  model.triangle_materials.clear();
  model.images.clear();
}

void move_looks_to_vertices(Model& model, std::vector<std::string>& warnings) {
  if (model.triangles.empty() || model.materials.empty()) return;
  const Mesh mesh = mesh_of(model, warnings);
  drop_appearance(model);
  if (!mesh.has_appearance()) return;
  for (const Rgb& color : colors_shown_at_vertices(mesh))
    model.colors.values.emplace_back((to_vector(color) / 255).homogeneous());
}

/// Painting is most of a capture's cost, and STL would drop it.
PaintOptions paint_for_models(const ConvertJob& job) {
  PaintOptions paint = paint_for(job.output, job.paint);
  if (model_format_of(job.output) == ModelFormat::kStl) paint.appearance = Appearance::kNone;
  return paint;
}

}  // namespace

ModelFrames::ModelFrames(std::vector<std::filesystem::path> paths, const ConvertJob& job,
                         InputGuard& guard, Executor& executor, Progress& progress)
    : paths_(std::move(paths)),
      job_(&job),
      reading_(guard.watching(job.models.reading)),
      executor_(&executor),
      progress_(&progress) {
  for (const std::filesystem::path& path : paths_) guard.add(path);
  if (paths_.size() == 1) {
    input_ =
        std::make_unique<MeshInput>(paths_[0], executor, progress, paint_for_models(job), reading_,
                                    ReconstructionOptions{.resolution = job.resolution});
    numbers_ = job.stream.frames.select(input_->frame_numbers(), paths_[0].string());
  } else {
    std::vector<int> all(paths_.size());
    std::iota(all.begin(), all.end(), 0);
    numbers_ = job.stream.frames.select(all, "the list of inputs");
  }
}

std::int64_t ModelFrames::timestamp_us(int number) const {
  if (const std::optional<double> rate = job_->models.frames_per_second)
    return std::llround(number * 1e6 / *rate);
  return input_ ? input_->timestamp_us(number) : default_timestamp_us(number);
}

double ModelFrames::frames_per_second() const {
  if (job_->models.frames_per_second) return *job_->models.frames_per_second;
  std::vector<double> steps_us;
  for (std::size_t i = 1; i < numbers_.size(); ++i) {
    steps_us.push_back(
        static_cast<double>(timestamp_us(numbers_[i]) - timestamp_us(numbers_[i - 1])) /
        (numbers_[i] - numbers_[i - 1]));
  }
  if (steps_us.empty()) return 30;
  const auto middle = steps_us.begin() + std::ssize(steps_us) / 2;
  std::ranges::nth_element(steps_us, middle);
  return std::clamp(std::round(1e6 / std::max(*middle, 1.0)), 1.0, 1000.0);
}

void ModelFrames::warn_once(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    if (warned_.insert(warning).second) progress_->warn(warning);
  }
}

Model ModelFrames::read_whole(int number) {
  if (input_) return input_->read_model(number);
  std::vector<std::string> warnings;
  const ModelFile file(paths_[number], reading_);
  if (file.frame_numbers().size() > 1)
    warnings.push_back(fmt::format("{} is one of several inputs, so only its first frame is used.",
                                   paths_[number].string()));
  Model model = file.read(0, warnings);
  warn_once(warnings);
  return model;
}

Model ModelFrames::read(int number) {
  Model model = read_whole(number);
  const bool is_captured = input_ && !input_->holds_models();
  std::vector<std::string> warnings;
  if (job_->paint.appearance == Appearance::kNone) drop_appearance(model);
  if (job_->paint.appearance == Appearance::kVertexColors && !is_captured)
    move_looks_to_vertices(model, warnings);
  if (job_->models.max_triangles)
    simplify_model(model, *job_->models.max_triangles, *executor_, warnings);
  const std::optional<ModelFormat> format = model_format_of(job_->output);
  if (is_captured && format && format != ModelFormat::kStl) add_smooth_normals(model);
  warn_once(warnings);
  return model;
}

}  // namespace telemesh
