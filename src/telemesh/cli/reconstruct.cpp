#include "telemesh/capture/open_frames.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/recording.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/pipelines/reports.h"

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
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (!mesh_format_of(job_.output) && !is_recording(job_.output)) {
      throw UsageError("--output: {} must end in .tmv, .glb, .obj or .ply.", job_.output.string());
    }
    if (job_.with_skeletons && !is_recording(job_.output)) {
      throw UsageError(
          "--skeleton needs a .tmv as the output; telemesh track writes other formats");
    }
    const std::unique_ptr<FrameSource> source = open_frames(take_, cameras_, executor, progress);
    const ReconstructReport report = reconstruct_take(*source, job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  std::filesystem::path take_;
  std::vector<std::string> cameras_;
  ReconstructJob job_;
};

}  // namespace

std::unique_ptr<Command> make_reconstruct_command() {
  return std::make_unique<ReconstructCommand>();
}

}  // namespace telemesh
