#include <fmt/format.h>

#include "telemesh/cli/clip_arguments.h"
#include "telemesh/cli/clip_command.h"
#include "telemesh/pipelines/cut_reports.h"

namespace telemesh {

namespace {

class LoopCommand final : public ClipCommand {
 public:
  [[nodiscard]] Help help() const override {
    return {"loop", "Cut the best seamless loop from a clip",
            "telemesh loop walk.tmv --min-length 1 -o loop.tmv\n"
            "  telemesh loop walk.bvh --rounds 10 -o long-walk.bvh"};
  }

  Arguments arguments() override {
    job_.clips.resize(1);
    Arguments list = {
        path_argument("CLIP", fmt::format("A clip: {}", kClipKinds), job_.clips[0]).required(),
        path_argument(
            "-o,--output",
            "A .tmv or an .html, which play without end; or a motion or meshes, as for convert",
            job_.output.path)
            .required(),
        {"--min-length", "S", "The loop lasts at least so many seconds (default 1)",
         [this](const std::string& text) {
           job_.options.least_loop_s = number_within(text, 0.1, 14'400);
         }},
        {"--rounds", "N", "Write so many rounds, each where the last one ended (default 1)",
         [this](const std::string& text) {
           job_.output.walk.rounds = static_cast<int>(integer_within(text, 1, 10'000));
         }}};
    add_cut_arguments(job_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    require_output_name([&] { job_.output.check_name(); });
    warn_of_idle_for(job_.clips, progress);
    const CutReport report = cut_loop(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  CutJob job_;
};

}  // namespace

std::unique_ptr<Command> make_loop_command() { return std::make_unique<LoopCommand>(); }

}  // namespace telemesh
