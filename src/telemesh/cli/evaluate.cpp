#include <list>

#include "telemesh/cli/command.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/io/output_file.h"
#include "telemesh/pipelines/evaluate_take.h"
#include "telemesh/pipelines/evaluation_page.h"
#include "telemesh/pipelines/evaluation_tables.h"
#include "telemesh/pipelines/input_guard.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

using EvaluationFormat = std::string (*)(const Evaluation&);

EvaluationFormat evaluation_format_of(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".html" || extension == ".htm") return to_html;
  if (extension == ".csv") return to_csv;
  if (extension == ".json") return to_json;
  throw UsageError("{} must end in .html, .csv or .json", path.string());
}

class EvaluateCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"evaluate", "Score a reconstruction against cameras that took no part in it",
            "telemesh evaluate my-take --held-out cam1,cam3 -o report.html\n"
            "  telemesh evaluate my-take --held-out cam1,cam3 --mesh other.ply -o scores.csv"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("TAKE", "The folder with rig.json, or a camera's recording", take_)
            .required(),
        names_argument("--held-out", "Cameras that take no part, and score the result",
                       job_.held_out),
        names_argument("--cameras", "Cameras that take part (default: all others)", job_.used),
        path_argument("--mesh", "Score this mesh or sequence instead of reconstructing", job_.mesh),
        Argument{"-o,--output", "PATH", ".html, .csv or .json; may be repeated",
                 [this](const std::string& text) {
                   if (evaluation_format_of(text) == to_html) job_.illustrated_frames = 3;
                   outputs_.emplace_back(text);
                 }}
            .repeatable(),
        frames_argument(job_.frames)};
    add_reconstruction_arguments(job_.options, list);
    add_paint_arguments(job_.paint, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (!job_.mesh.empty()) {
      warn_of_idle(
          {"--resolution", "--method", "--color", "--weight-power", "--no-color-correction"},
          "reconstructing, without --mesh", progress);
    }
    for (const std::filesystem::path& output : outputs_) {
      protect_input(take_, output);
      protect_stored_json(output);
    }
    std::list<OutputFile> files(outputs_.begin(), outputs_.end());
    const Evaluation evaluation = evaluate_frames(take_, job_, executor, progress);
    OutputBatch batch;
    for (OutputFile& file : files) {
      file.write(evaluation_format_of(file.path())(evaluation));
      file.commit();
    }
    batch.commit();
    if (!evaluation.has_group(true) && !evaluation.truth_summary()) {
      progress.note(
          "No camera is held out, so these scores flatter the mesh. Name some with --held-out.");
    }
    return {to_text(evaluation), to_json(evaluation)};
  }

 private:
  std::filesystem::path take_;
  std::vector<std::filesystem::path> outputs_;
  EvaluateJob job_;
};

}  // namespace

std::unique_ptr<Command> make_evaluate_command() { return std::make_unique<EvaluateCommand>(); }

}  // namespace telemesh
