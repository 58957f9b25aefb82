#include "telemesh/pipelines/demo.h"

#include "telemesh/cli/command.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class DemoCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"demo", "Film a built-in performer with four virtual cameras, and reconstruct it",
            "telemesh demo\n  telemesh demo my-take -o results"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("TAKE", "A take of your own, in place of the built-in performer", job_.take),
        path_argument("-o,--output",
                      "The folder for demo.html, demo.glb and the rest (default out)", job_.folder),
        frames_argument(job_.frames)};
    add_reconstruction_arguments(job_.options, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    const DemoReport report = run_demo(job_, executor, progress);
    return {
        fmt::format(
            "{}{}Look at {}, or play {} in any glTF viewer.\n", to_text(report.reconstruction),
            report.page.empty() ? "" : fmt::format("Open {} in a browser.\n", report.page.string()),
            report.picture.string(), report.reconstruction.output.string()),
        to_json(report.reconstruction)};
  }

 private:
  DemoJob job_;
};

}  // namespace

std::unique_ptr<Command> make_demo_command() { return std::make_unique<DemoCommand>(); }

}  // namespace telemesh
