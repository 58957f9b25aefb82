#include "telemesh/capture/open_frames.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/model_arguments.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/io/model_format.h"
#include "telemesh/pipelines/measure_distance.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {

namespace {

class DistanceCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"distance", "Measure how far apart two meshes, point clouds or sequences are",
            "telemesh distance scan.obj scan.tmv\n"
            "  telemesh distance scan.obj light.glb -o error.ply"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument(
            "A",
            "A mesh, a point cloud, a sequence, a .tmv or a take. Relative figures are of its size",
            job_.a)
            .required(),
        path_argument("B", "Another", job_.b).required(),
        path_argument("-o,--output",
                      "Write A, coloured by its distance to B from blue to red, such as error.ply",
                      job_.error_mesh),
        {"--red-at", "D", "The distance that is red, in metres (default: each frame's largest)",
         [this](const std::string& text) { job_.red_at_m = number_within(text, 1e-12, 1e9); }},
        frames_argument(job_.frames),
        integer_argument("--samples",
                         fmt::format("Points on each surface (default {})", job_.samples), 100,
                         50'000'000, job_.samples)};
    list.push_back(resolution_argument(job_.resolution));
    add_model_read_arguments(job_.reading, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (job_.error_mesh.empty()) {
      if (job_.red_at_m) throw UsageError("--red-at is for the mesh that -o writes.");
    } else if (model_format_of(job_.error_mesh).value_or(ModelFormat::kStl) == ModelFormat::kStl) {
      throw UsageError("--output: {} must be a mesh with colours, such as a .ply or a .glb.",
                       job_.error_mesh.string());
    }
    if (!has_frames(job_.a) && !has_frames(job_.b))
      warn_of_idle({"--resolution"}, "a take", progress);
    const DistanceReport report = measure_distance(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  DistanceJob job_;
};

}  // namespace

std::unique_ptr<Command> make_distance_command() { return std::make_unique<DistanceCommand>(); }

}  // namespace telemesh
