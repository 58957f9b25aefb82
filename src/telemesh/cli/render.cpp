#include "telemesh/capture/open_frames.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/model_arguments.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/core/text.h"
#include "telemesh/pipelines/render_input.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class RenderCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"render", "Draw a mesh, a sequence or a take, with no GPU",
            "telemesh render performer.glb -o sheet.png\n"
            "  telemesh render performer.glb --shading clay -o turntable.mp4"};
  }

  Arguments arguments() override {
    SheetOptions& sheet = job_.sheet;
    Arguments arguments = {
        path_argument("INPUT", "A mesh or point cloud, a folder of numbered ones, a .tmv or a take",
                      job_.input)
            .required(),
        path_argument("-o,--output", ".png, .jpg or .mp4; %06d writes a sheet for each frame",
                      job_.output)
            .required(),
        frames_argument(job_.frames),
        integer_argument("--views", "Pictures in a row (default 4)", 1, 32, sheet.views),
        {"--size", "WxH", "Of one picture (default 480x800)",
         [&sheet](const std::string& text) {
           const std::vector<std::string_view> sides = split(text, 'x');
           if (sides.size() > 2) throw UsageError("\"{}\" is not a width and a height", text);
           sheet.width = static_cast<int>(integer_within(sides.front(), 16, 4096));
           sheet.height = static_cast<int>(integer_within(sides.back(), 16, 4096));
         }},
        number_argument("--yaw", "DEG", "Of the first view: 0 looks from +Z, 90 from +X", -360, 360,
                        sheet.yaw_deg),
        number_argument("--pitch", "DEG", "Above the horizon (default 5)", -90, 90,
                        sheet.pitch_deg),
        {"--shading", "KIND", "color, clay or both (default)", [&sheet](const std::string& text) {
           constexpr std::array<std::string_view, 3> kKinds = {"color", "clay", "both"};
           const std::size_t kind = choice_of(text, kKinds);
           if (kind < 2) sheet.rows = {static_cast<Shading>(kind)};
         }}};
    arguments.push_back({"--harmonic", "K",
                         "Colour it by its manifold harmonic K, from blue through white to red; 0 "
                         "is the constant one",
                         [this](const std::string& text) {
                           job_.harmonic = static_cast<int>(integer_within(text, 0, 2047));
                         }});
    arguments.push_back(resolution_argument(job_.resolution));
    add_model_read_arguments(job_.reading, arguments);
    return arguments;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (!is_render_output(job_.output)) {
      throw UsageError("--output: {} must end in .png, .jpg or .mp4.", job_.output.string());
    }
    if (!has_frames(job_.input)) warn_of_idle({"--resolution"}, "a take", progress);
    const RenderReport report = render_input(job_, executor, progress);
    return {fmt::format("{}: {} of {}x{}\n", report.output.string(),
                        count_of(report.pictures, "picture"), report.width, report.height),
            to_json(report)};
  }

 private:
  RenderJob job_;
};

}  // namespace

std::unique_ptr<Command> make_render_command() { return std::make_unique<RenderCommand>(); }

}  // namespace telemesh
