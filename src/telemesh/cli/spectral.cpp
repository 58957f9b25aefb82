#include "telemesh/cli/command.h"
#include "telemesh/cli/model_arguments.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/pipelines/encode_spectral.h"
#include "telemesh/pipelines/input_guard.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class SpectralCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"spectral",
            "Code a deforming object of fixed connectivity in a few hundred bytes a frame",
            "telemesh spectral gallop/ -o horse.tmv --plots plots.html\n"
            "  telemesh spectral fox.glb --animation Run -o fox.tmv"};
  }

  Arguments arguments() override {
    SpectralOptions& options = job_.options;
    Arguments list = {
        path_argument("SEQUENCE",
                      "A folder of numbered meshes or point clouds, or an animated glTF",
                      choice_.path)
            .required(),
        path_argument("-o,--output", "A .tmv, or an .html that plays it", job_.output).required(),
        path_argument(
            "--rest",
            "The rest shape, with the frames' vertices and faces (default the first frame)",
            choice_.rest),
        {"--harmonics", "M",
         fmt::format("How many (default {}, and {} in the paper's form)", kUsualHarmonics[0],
                     kUsualHarmonics[1]),
         [&options](const std::string& text) {
           options.harmonics = static_cast<int>(integer_within(text, 1, 1'000'000'000));
         }},
        {"--max-error", "E",
         "Add corrections, so that no vertex is farther off than this, in metres",
         [&options](const std::string& text) {
           options.max_error = number_within(text, 1e-12, 1e9);
         }},
        {"--form", "F",
         "skinning (default): each harmonic weighs a transform; or paper: a smooth shape with "
         "detail that turns",
         [&options](const std::string& text) {
           options.form = static_cast<SpectralForm>(choice_of(text, kSpectralFormNames));
         }},
        number_argument(
            "--step", "S",
            fmt::format("Of the coefficients, as a share of the model's diagonal (default {:g})",
                        options.step),
            1e-6, 1e-1, options.step),
        text_argument("--animation", "NAME", "Of a glTF, by name or number (default the first)",
                      choice_.animation),
        {"--fps", "RATE",
         "Sample an animation, or play the frames, at this rate (default their own, or 30)",
         [this](const std::string& text) {
           choice_.frames_per_second = number_within(text, 0.1, 1000);
         }},
        integer_argument("--in-between", "Put so many interpolated frames between each two", 0, 30,
                         job_.in_between),
        frames_argument(choice_.frames),
        path_argument(
            "--plots",
            "Write a page with error, bandwidth and decoding time against the number of harmonics",
            plots_)
            .written()};
    add_model_read_arguments(choice_.reading, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    require_extension("--output", job_.output, {".tmv", ".html"});
    if (!plots_.empty() &&
        (extension_of(plots_) != ".html" || real_path(plots_) == real_path(job_.output)))
      throw UsageError("--plots: {} must end in .html, and not be the output.", plots_.string());
    InputGuard guard;
    guard.add(choice_.path);
    guard.check(job_.output);
    OutputBatch outputs;
    std::optional<OutputFile> plots;
    if (!plots_.empty()) plots.emplace(plots_);
    job_.sweeps = plots.has_value();
    DeformingInput input(choice_, executor, progress);
    const SpectralReport report = encode_spectral(input, job_, progress);
    if (plots) {
      plots->write(page_of(report));
      plots->commit();
    }
    outputs.commit();
    return {to_text(report), to_json(report)};
  }

 private:
  DeformingChoice choice_;
  SpectralJob job_;
  std::filesystem::path plots_;
};

}  // namespace

std::unique_ptr<Command> make_spectral_command() { return std::make_unique<SpectralCommand>(); }

}  // namespace telemesh
