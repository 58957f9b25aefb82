#include "telemesh/cli/command.h"
#include "telemesh/io/files.h"
#include "telemesh/pipelines/calibrate_take.h"

namespace telemesh {
namespace {

class CalibrateCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"calibrate", "Find where the cameras of a take stand",
            "telemesh calibrate my-take --from person -o rig.json\n"
            "  telemesh calibrate my-take --from person -o my-take/rig.json --overwrite"};
  }

  Arguments arguments() override {
    return {
        path_argument("TAKE", "The folder with rig.json; its cameras need no poses", take_)
            .required(),
        Argument{"--from", "WHAT",
                 fmt::format("What the take shows: {}", fmt::join(kCalibrationMethodNames, ", ")),
                 [this](const std::string& text) {
                   job_.method =
                       static_cast<CalibrationMethod>(choice_of(text, kCalibrationMethodNames));
                 }}
            .required(),
        path_argument("-o,--output", "The rig to write, a .json", outputs_.rig).required(),
        path_argument("--picture", "A .png of the overlaid clouds (default: beside the rig)",
                      outputs_.picture),
        frames_argument(job_.frames),
        flag_argument("--fresh", "Ignore the poses that the take has", job_.starts_afresh),
        flag_argument("--overwrite", "Replace an existing rig", outputs_.overwrite)};
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (extension_of(outputs_.rig) != ".json") {
      throw UsageError("{} must end in .json", outputs_.rig.string());
    }
    if (!outputs_.picture.empty() && extension_of(outputs_.picture) != ".png") {
      throw UsageError("{} must end in .png", outputs_.picture.string());
    }
    const CalibrateSummary summary = calibrate_take(take_, job_, outputs_, executor, progress);
    return {summary.text, summary.json, summary.refusal};
  }

 private:
  std::filesystem::path take_;
  CalibrateJob job_;
  CalibrateOutputs outputs_;
};

}  // namespace

std::unique_ptr<Command> make_calibrate_command() { return std::make_unique<CalibrateCommand>(); }

}  // namespace telemesh
