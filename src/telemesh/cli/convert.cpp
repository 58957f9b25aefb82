#include "telemesh/pipelines/convert.h"

#include "telemesh/cli/command.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class ConvertCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"convert", "Turn recordings and meshes into other formats, or into a page that plays",
            "telemesh convert performer.tmv -o performer.html\n"
            "  telemesh convert performer.tmv --frames 30:60 -o mesh_%06d.obj\n"
            "  telemesh convert ada.tmv ben.tmv -o both.tmv"};
  }

  Arguments arguments() override {
    return {
        Argument{"INPUT", "PATH", "A .tmv, a take or meshes. Several .tmv files share a floor",
                 [this](const std::string& text) { job_.inputs.emplace_back(text); }}
            .required()
            .repeatable(),
        converted_output_argument(
            ".tmv, .html, .wav, .glb, .obj or .ply; %06d writes a file for each frame",
            job_.output),
        frames_argument(job_.stream.frames),
        {"--codec", "C", "How a .tmv holds the shape: mesh (default)",
         [](const std::string& text) { choice_of(text, std::array<std::string_view, 1>{"mesh"}); }},
        bits_argument([this](int bits) { job_.stream.coding.bits = bits; }),
        bit_rate_argument("Code the colour again, within this many bits a second, such as 2M",
                          job_.stream.coding.color_bit_rate),
        {"--color", "KIND",
         "In a .tmv or page: h264, jpeg or none. In meshes: texture, vertex or none",
         [this](const std::string& text) { choose_color(text); }}};
  }

  Outcome run(Executor& executor, Progress& progress) override {
    const bool is_for_meshes = job_.paint.appearance == Appearance::kVertexColors;
    if (mesh_format_of(job_.output) ? job_.stream.track.has_value() : is_for_meshes) {
      throw UsageError("--color: {} cannot hold that kind.", job_.output.string());
    }
    const ConvertReport report = convert_files(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  void choose_color(std::string_view text) {
    static constexpr std::array<std::string_view, 5> kKinds = {"none", "vertex", "texture", "h264",
                                                               "jpeg"};
    const std::size_t kind = choice_of(text, kKinds);
    job_.stream.coding.with_color = kind != 0;
    if (kind < 3) {
      job_.paint.appearance = static_cast<Appearance>(kind);
    } else {
      job_.stream.track = kKinds.at(kind) == "jpeg" ? Track::kMeshJpeg : Track::kMesh;
    }
  }

  ConvertJob job_;
};

}  // namespace

std::unique_ptr<Command> make_convert_command() { return std::make_unique<ConvertCommand>(); }

}  // namespace telemesh
