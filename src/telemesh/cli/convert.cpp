#include "telemesh/pipelines/convert.h"

#include "telemesh/capture/open_frames.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/model_arguments.h"
#include "telemesh/cli/motion_arguments.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/core/text.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_format.h"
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
            "  telemesh convert performer.tmv --max-triangles 20000 -o clip.usdz\n"
            "  telemesh convert scan.obj --max-error 0.0005 -o scan.tmv\n"
            "  telemesh convert prop.dae --codec draco -o prop.glb\n"
            "  telemesh convert performer.tmv --codec pose --bitrate 256k -o light.tmv\n"
            "  telemesh convert ada.tmv ben.tmv -o both.tmv\n"
            "  telemesh convert walk.bvh -o walk.trc\n"
            "  telemesh convert Calib.toml -o rig.json"};
  }

  Arguments arguments() override {
    Arguments list = {
        Argument{"INPUT", "PATH",
                 "A .tmv, a take, meshes, a motion or a calibration. Several .tmv files share a "
                 "floor, and several meshes are frames",
                 [this](const std::string& text) { job_.inputs.emplace_back(text); }}
            .required()
            .repeatable(),
        path_argument("-o,--output",
                      ".tmv, .html, .wav, .glb, .gltf, .obj, .ply, .stl, .dae, .x3d, .usd, .usda "
                      "or .usdz, where %06d writes a file for each "
                      "frame. For a motion .bvh, .csv, .trc or .glb. For a calibration .json, "
                      ".toml or a folder",
                      job_.output)
            .required(),
        frames_argument(job_.stream.frames),
        bit_rate_argument("Code the colour again, within this many bits a second, such as 2M. For "
                          "--codec pose it bounds the whole file",
                          job_.stream.coding.color_bit_rate),
        {"--color", "KIND",
         "In a .tmv or page: h264, jpeg or none. In meshes: texture, vertex or none",
         [this](const std::string& text) { choose_color(text); }},
        number_argument("--scale", "S",
                        "Multiply the lengths of a calibration, OBJ, PLY or STL by this", 1e-9, 1e9,
                        calibration_.scale),
        flag_argument("--overwrite",
                      "Replace a calibration that exists, or an input with what is made of it",
                      calibration_.overwrites)};
    list.push_back(resolution_argument(job_.resolution));
    models_.add_to(list);
    add_model_read_arguments(job_.models.reading, list);
    add_performance_arguments(motion_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    const bool is_filmed = has_frames(job_.inputs[0]);
    if (!is_filmed) warn_of_idle({"--resolution"}, "a take", progress);
    if (is_motion_output(job_.output) && !model_format_of(job_.output)) {
      require_existing(job_.inputs[0]);
      if (is_filmed) throw UsageError("--output: \"telemesh track\" makes a motion of a take.");
    }
    if (is_motion_conversion(job_.inputs[0], job_.output)) return run_for_motion(progress);
    if (is_calibration_output(job_.output) &&
        (job_.output.has_extension() || is_calibration(job_.inputs[0]) ||
         is_take(job_.inputs[0]))) {
      if (is_filmed) warn_of_idle({"--resolution"}, "meshes", progress);
      return run_for_calibration(progress);
    }
    require_output_name([&] { check_convert_output(job_.output); });
    job_.models.reading.unit_m *= calibration_.scale;
    job_.models.may_replace_input = calibration_.overwrites;
    models_.apply(progress);
    warn_of_idle({"--person", "--animation"}, "a motion", progress);
    if (std::ranges::all_of(job_.inputs, is_recording) || is_filmed)
      warn_of_idle({"--scale", "--unit", "--up"}, "files of meshes, and calibrations", progress);
    if (extension_of(job_.output) == ".wav") warn_of_mesh_options(progress);
    if (model_format_of(job_.output)) warn_of_idle({"--bitrate"}, "a .tmv or a page", progress);
    if (job_.poses) check_pose_outputs();
    const ConvertReport report = convert_files(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  /// Poses keep only a few of the meshes.
  void check_pose_outputs() const {
    for (const std::filesystem::path& input : job_.inputs) {
      if (!calibration_.overwrites) protect_input(input, job_.output);
    }
    const std::filesystem::path& repository = job_.poses->repository;
    if (!repository.empty() && real_path(repository) == real_path(job_.output))
      throw UsageError("--repository and --output must be two files.");
  }

  void warn_of_mesh_options(Progress& progress) const {
    warn_of_idle({"--codec", "--bits", "--bitrate", "--color", "--repository"},
                 "meshes and recordings", progress);
  }

  Outcome run_for_motion(Progress& progress) {
    if (job_.inputs.size() > 1) throw UsageError("Give one motion at a time.");
    models_.refuse_for("a motion");
    warn_of_mesh_options(progress);
    warn_of_idle({"--scale", "--unit", "--up"}, "meshes and calibrations", progress);
    if (!is_motion_output(job_.output)) {
      throw UsageError("--output: for a motion, {} must end in .bvh, .csv, .trc or .glb.",
                       job_.output.string());
    }
    if (!calibration_.overwrites) protect_input(job_.inputs[0], job_.output);
    if (!is_gltf_format(model_format_of(job_.inputs[0])))
      warn_of_idle({"--animation"}, "a glTF", progress);
    motion_.frames = job_.stream.frames;
    const Performance performance = read_performance(job_.inputs[0], motion_, progress);
    const std::size_t frames = performance.frame_count_in(job_.output);
    std::string text;
    for (const std::filesystem::path& file : write_performance(job_.output, performance))
      text += to_text(ConvertReport{.output = file, .frames = frames});
    return {text, to_json(ConvertReport{.output = job_.output, .frames = frames})};
  }

  Outcome run_for_calibration(Progress& progress) {
    if (job_.inputs.size() > 1) throw UsageError("Give one calibration at a time.");
    models_.refuse_for("a calibration");
    warn_of_mesh_options(progress);
    warn_of_idle({"--frames", "--person", "--animation"}, "what moves", progress);
    calibration_.scale *= job_.models.reading.unit_m;
    calibration_.up = job_.models.reading.up;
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
  ModelArguments models_{job_};
  CalibrationConversion calibration_;
  PerformanceChoice motion_;
};

}  // namespace

std::unique_ptr<Command> make_convert_command() { return std::make_unique<ConvertCommand>(); }

}  // namespace telemesh
