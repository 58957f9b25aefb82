#include "telemesh/pipelines/convert.h"

#include "telemesh/cli/command.h"
#include "telemesh/cli/motion_arguments.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/core/text.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/take.h"
#include "telemesh/pipelines/convert_calibration.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class ConvertCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"convert", "Turn recordings, meshes, motions and calibrations into other formats",
            "telemesh convert performer.tmv -o performer.html\n"
            "  telemesh convert performer.tmv --frames 30:60 -o mesh_%06d.obj\n"
            "  telemesh convert ada.tmv ben.tmv -o both.tmv\n"
            "  telemesh convert walk.bvh -o walk.trc\n"
            "  telemesh convert Calib.toml -o rig.json"};
  }

  Arguments arguments() override {
    Arguments list = {
        Argument{
            "INPUT", "PATH",
            "A .tmv, a take, meshes, a motion or a calibration. Several .tmv files share a floor",
            [this](const std::string& text) { job_.inputs.emplace_back(text); }}
            .required()
            .repeatable(),
        path_argument("-o,--output",
                      ".tmv, .html, .wav, .glb, .obj or .ply, where %06d writes a file for each "
                      "frame. For a motion .bvh, .csv, .trc or .glb. For a calibration .json, "
                      ".toml or a folder",
                      job_.output)
            .required(),
        frames_argument(job_.stream.frames),
        {"--codec", "C", "How a .tmv holds the shape: mesh (default)",
         [](const std::string& text) { choice_of(text, std::array<std::string_view, 1>{"mesh"}); }},
        bits_argument([this](int bits) { job_.stream.coding.bits = bits; }),
        bit_rate_argument("Code the colour again, within this many bits a second, such as 2M",
                          job_.stream.coding.color_bit_rate),
        {"--color", "KIND",
         "In a .tmv or page: h264, jpeg or none. In meshes: texture, vertex or none",
         [this](const std::string& text) { choose_color(text); }},
        number_argument("--scale", "S", "Multiply a calibration's lengths by this", 1e-9, 1e9,
                        calibration_.scale),
        {"--up", "AXIS",
         "The axis of a calibration that points up: x, y (default), z, -x, -y or -z",
         [this](const std::string& text) {
           const auto axis = static_cast<int>(
               choice_of(text, std::array<std::string_view, 6>{"x", "y", "z", "-x", "-y", "-z"}));
           calibration_.up = (axis < 3 ? 1 : -1) * Eigen::Vector3d::Unit(axis % 3);
         }},
        flag_argument("--overwrite", "Replace a calibration that exists", calibration_.overwrites)};
    add_performance_arguments(motion_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (is_motion_conversion(job_.inputs[0], job_.output)) return run_for_motion(progress);
    if (is_calibration_output(job_.output) &&
        (job_.output.has_extension() || is_calibration(job_.inputs[0]) ||
         is_take(job_.inputs[0]))) {
      return run_for_calibration(progress);
    }
    require_converted_output(job_.output);
    const bool is_for_meshes = job_.paint.appearance == Appearance::kVertexColors;
    if (mesh_format_of(job_.output) ? job_.stream.track.has_value() : is_for_meshes) {
      throw UsageError("--color: {} cannot hold that kind.", job_.output.string());
    }
    const ConvertReport report = convert_files(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  Outcome run_for_motion(Progress& progress) {
    if (job_.inputs.size() > 1) throw UsageError("give one motion at a time");
    if (!is_motion_output(job_.output)) {
      throw UsageError("--output: for a motion, {} must end in .bvh, .csv, .trc or .glb.",
                       job_.output.string());
    }
    protect_input(job_.inputs[0], job_.output);
    motion_.frames = job_.stream.frames;
    const Performance performance = read_performance(job_.inputs[0], motion_, progress);
    const std::size_t frames = performance.frame_count_in(job_.output);
    std::string text;
    for (const std::filesystem::path& file : write_performance(job_.output, performance))
      text += to_text(ConvertReport{.output = file, .frames = frames});
    return {text, to_json(ConvertReport{.output = job_.output, .frames = frames})};
  }

  Outcome run_for_calibration(Progress& progress) {
    if (job_.inputs.size() > 1) throw UsageError("give one calibration at a time");
    calibration_.input = job_.inputs[0];
    calibration_.output = job_.output;
    const std::size_t cameras = convert_calibration(calibration_, progress);
    return {fmt::format("{}: {}\n", job_.output.string(), count_of(cameras, "camera")),
            to_json(ConvertReport{.output = job_.output, .cameras = cameras})};
  }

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
  CalibrationConversion calibration_;
  PerformanceChoice motion_;
};

}  // namespace

std::unique_ptr<Command> make_convert_command() { return std::make_unique<ConvertCommand>(); }

}  // namespace telemesh
