#include "telemesh/capture/open_frames.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/core/text.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/recording.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/pipelines/reports.h"
#include "telemesh/pipelines/shards.h"

namespace telemesh {
namespace {

class ReconstructCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"reconstruct", "Turn a take into closed, textured meshes",
            "telemesh reconstruct my-take -o performer.glb\n"
            "  telemesh reconstruct my-take --cameras cam0,cam2 --frames 0:30 -o mesh_%06d.ply"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("TAKE", "The folder with rig.json, or a camera's recording", take_)
            .required(),
        path_argument("-o,--output", ".tmv, .glb, .obj or .ply; %06d writes a file for each frame",
                      job_.output)
            .required(),
        names_argument("--cameras", "Use only these cameras", cameras_),
        frames_argument(job_.frames)};
    add_reconstruction_arguments(job_.options, list);
    add_paint_arguments(job_.paint, list);
    list.push_back(bits_argument([this](int bits) { job_.stream.bits = bits; }));
    list.push_back(flag_argument("--skeleton",
                                 "Track the people, and put their skeletons in the .tmv",
                                 job_.with_skeletons));
    list.push_back(
        {"--shard", "I/N",
         "Make only share I of N, from 0, or with auto that of Slurm or MPI. {shard} in the "
         "output's name becomes I",
         [this](const std::string& text) { choose_shard(text); }});
    return list;
  }

  [[nodiscard]] std::filesystem::path report_name(
      const std::filesystem::path& given) const override {
    return own_name(given);
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (!mesh_format_of(job_.output) && !is_recording(job_.output)) {
      throw UsageError("--output: {} must end in .tmv, .glb, .obj or .ply.", job_.output.string());
    }
    if (job_.with_skeletons && !is_recording(job_.output)) {
      throw UsageError(
          "--skeleton needs a .tmv as the output; telemesh track writes other formats.");
    }
    if (!is_recording(job_.output)) {
      warn_of_idle({"--bits"}, "a .tmv", progress);
    } else {
      warn_of_idle({"--weight-power"}, "meshes, since a .tmv keeps each camera's picture",
                   progress);
      if (job_.paint.appearance == Appearance::kVertexColors)
        progress.warn("--color vertex changes nothing here. A .tmv has pictures, or none.");
    }
    if (job_.shard)
      progress.note(fmt::format("This is shard {}/{}.", job_.shard->index, job_.shard->count));
    job_.output = own_name(job_.output);
    const std::unique_ptr<FrameSource> source = open_frames(take_, cameras_, executor, progress);
    const ReconstructReport report = reconstruct_take(*source, job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  void choose_shard(std::string_view text) {
    is_shard_automatic_ = text == "auto";
    if (is_shard_automatic_) {
      job_.shard = shard_of_environment().value_or(Shard());
      return;
    }
    const std::vector<std::string_view> parts = split(text, '/');
    if (parts.size() != 2) throw UsageError("give I/N, such as 0/8, or auto");
    const std::int64_t count = integer_within(parts[1], 1, Shard::kMost);
    job_.shard = {static_cast<int>(integer_within(parts[0], 0, count - 1)),
                  static_cast<int>(count)};
  }

  /// With auto, all tasks get the same command line.
  [[nodiscard]] std::filesystem::path own_name(std::filesystem::path name) const {
    if (!job_.shard) return name;
    if (is_shard_automatic_ && !mesh_format_of(name) && name_for_shard(name, *job_.shard) == name)
      name.replace_filename(name.stem().string() + "-{shard}" + name.extension().string());
    return name_for_shard(name, *job_.shard);
  }

  bool is_shard_automatic_ = false;
  std::filesystem::path take_;
  std::vector<std::string> cameras_;
  ReconstructJob job_;
};

}  // namespace

std::unique_ptr<Command> make_reconstruct_command() {
  return std::make_unique<ReconstructCommand>();
}

}  // namespace telemesh
