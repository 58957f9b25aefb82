#include <fmt/format.h>

#include "telemesh/cli/clip_arguments.h"
#include "telemesh/cli/clip_command.h"
#include "telemesh/pipelines/cut_reports.h"
#include "telemesh/pipelines/match_clips.h"

namespace telemesh {

namespace {

class MatchCommand final : public ClipCommand {
 public:
  [[nodiscard]] Help help() const override {
    return {"match", "Find the frames at which one clip can cut to another",
            "telemesh match start.bvh walk.bvh -o matches.json\n"
            "  telemesh match trial --calibration Calib.toml -o loops.json --picture matrix.html"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("A", fmt::format("A clip: {}", kClipKinds), job_.a).required(),
        path_argument("B", "Another (default: A against itself)", job_.b),
        path_argument("-o,--output", "A .json with the matches, best first", job_.output)
            .required(),
        Argument{
            "--picture", "PATH",
            "The matrix as a .png, or as an .html to click in (default: a .png beside the output)",
            [this](const std::string& text) { job_.pictures.emplace_back(text); }}
            .repeatable()
            .written(),
        {"--count", "N", "List at most so many matches (default 1000)",
         [this](const std::string& text) {
           job_.options.most_matches = static_cast<std::size_t>(integer_within(text, 1, 1'000'000));
         }},
        integer_argument("--best",
                         "List the frames that so many of the best matches need (default 3)", 1,
                         10'000, job_.served_matches)};
    add_clip_arguments(job_.choice, job_.options, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    require_extension("--output", job_.output, {".json"});
    for (const std::filesystem::path& picture : job_.pictures)
      require_extension("--picture", picture, {".png", ".html"});
    warn_of_idle_for(std::array{job_.a, job_.b.empty() ? job_.a : job_.b}, progress);
    const MatchReport report = match_clips(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  MatchJob job_;
};

}  // namespace

std::unique_ptr<Command> make_match_command() { return std::make_unique<MatchCommand>(); }

}  // namespace telemesh
