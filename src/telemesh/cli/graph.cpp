#include <fmt/format.h>

#include "telemesh/cli/clip_arguments.h"
#include "telemesh/cli/clip_command.h"
#include "telemesh/pipelines/cut_reports.h"

namespace telemesh {

namespace {

class GraphCommand final : public ClipCommand {
 public:
  [[nodiscard]] Help help() const override {
    return {"graph", "Join clips into a motion graph, or write a walk through one",
            "telemesh graph stand.tmv walk.tmv turn.tmv -o endless.html\n"
            "  telemesh graph endless.tmv --length 60 --route stand,walk,stand -o minute.glb"};
  }

  Arguments arguments() override {
    WalkOptions& walk = job_.output.walk;
    Arguments list = {
        Argument{"CLIP", "PATH", fmt::format("Clips: {}. Or one .tmv with a graph", kClipKinds),
                 [this](const std::string& text) { job_.clips.emplace_back(text); }}
            .required()
            .repeatable(),
        path_argument(
            "-o,--output",
            "A .tmv or an .html with the graph; or a walk as a motion or meshes, as for convert",
            job_.output.path)
            .required(),
        {"--length", "S",
         "Write a walk of so many seconds, also to a .tmv or an .html (default 30)",
         [&walk](const std::string& text) { walk.length_s = number_within(text, 0.01, 86'400); }},
        names_argument("--route", "The walk steers to these clips in turn", walk.route),
        {"--seed", "N", "Another number gives another walk", [&walk](const std::string& text) {
           walk.seed = static_cast<std::uint64_t>(integer_within(text, 0, 2'000'000'000));
         }}};
    add_cut_arguments(job_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    require_output_name([&] { job_.output.check_name(); });
    warn_of_idle_for(job_.clips, progress);
    const CutReport report = cut_graph(job_, executor, progress);
    if (report.written.is_endless)
      warn_of_idle({"--seed"}, "a walk, with --length or --route", progress);
    return {to_text(report), to_json(report)};
  }

 private:
  CutJob job_;
};

}  // namespace

std::unique_ptr<Command> make_graph_command() { return std::make_unique<GraphCommand>(); }

}  // namespace telemesh
