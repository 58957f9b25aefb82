#include "telemesh/capture/open_device.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/server_arguments.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_format.h"
#include "telemesh/network/server.h"
#include "telemesh/pipelines/record_shoot.h"
#include "telemesh/pipelines/scan_face.h"

namespace telemesh {
namespace {

class FaceCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"face", "Scan a face with one depth camera, and put it on a rigged character",
            "telemesh face my-take -o face.glb\n"
            "  telemesh face k4a --avatar character.glb -o me.glb\n"
            "  telemesh face --nodes shoot --avatar builtin -o me.glb"};
  }

  Arguments arguments() override {
    Arguments list = {
        text_argument("SOURCE", "PATH", "A take, a recording, or a camera as for node --source",
                      source_),
        path_argument("-o,--output",
                      "The scan as .glb, .obj, .ply or another mesh; with --avatar, a .glb",
                      job_.output)
            .required(),
        {"--avatar", "PATH", "A rigged human character that gets the face, or builtin",
         [this](const std::string& text) { job_.avatar = text == "builtin" ? "" : text; }},
        path_argument("--preview", "The picture of the result (default OUTPUT-preview.png)",
                      job_.preview)
            .written(),
        flag_argument("--no-preview", "Write no picture", has_preview_, false),
        integer_argument("--face", "Which of several faces, from the nearest (default 1)", 1, 100,
                         face_),
        text_argument("--camera", "NAME",
                      "Which of several cameras (default the first that shows a face)",
                      shot_.camera),
        frames_argument(shot_.frames),
        integer_argument("--count", "Use at most this many frames, evenly spread (default 12)", 1,
                         100, shot_.count),
        number_argument("--seconds", "S", "How long a live camera films (default 3)", 0.1, 60,
                        shot_.length_s),
        flag_argument("--greedy", "Without --avatar: triangulate by greedy projection",
                      job_.scan.is_greedy),
        path_argument("--nodes",
                      "In place of SOURCE, be the master of a capture node. The folder is the "
                      "shoot's, as for record",
                      shoot_)};
    add_server_arguments(settings_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    check_server_arguments(settings_);
    if (source_.empty() == shoot_.empty()) throw UsageError("Give either SOURCE or --nodes.");
    if (job_.avatar && extension_of(job_.output) != ".glb")
      throw UsageError("--output: with --avatar, {} must end in .glb.", job_.output.string());
    if (!model_format_of(job_.output))
      throw UsageError("--output: {} must end in {}.", job_.output.string(),
                       kWrittenModelExtensions);
    if (job_.avatar && job_.scan.is_greedy)
      throw UsageError(
          "--greedy is for the scan alone, since a face is meshed anew on a character.");
    if (!job_.preview.empty() && (!has_preview_ || extension_of(job_.preview) != ".png"))
      throw UsageError("--preview must end in .png, and does not go with --no-preview.");
    if (!shoot_.empty() || is_device(source_))
      warn_of_idle({"--frames"}, "a take or a recording", progress);
    if (shoot_.empty()) {
      Arguments serving;
      add_server_arguments(settings_, serving);
      warn_of_idle_among(serving, "--nodes", progress);
      if (!is_device(source_)) warn_of_idle({"--seconds"}, "a live camera", progress);
    }
    if (has_preview_ && job_.preview.empty())
      job_.preview = job_.output.parent_path() / (job_.output.stem().string() + "-preview.png");
    job_.scan.face = static_cast<std::size_t>(face_ - 1);
    const FaceReport report =
        write_face(job_, [&] { return film(executor, progress); }, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  FaceFootage film(Executor& executor, Progress& progress) const {
    if (shoot_.empty()) return read_face_footage(source_, shot_, executor, progress);
    Shoot shoot(shoot_, true, executor, progress);
    const ServerSetup setup = set_up_master(settings_, shoot, progress);
    const Server server(setup.options);
    share_links(setup, server.port(), shoot);
    print_invitation(setup, server.port(), notices());
    return film_face_at_node(shoot, shot_, executor, progress);
  }

  std::string source_;
  std::filesystem::path shoot_;
  ServeSettings settings_;
  FaceShot shot_;
  FaceJob job_;
  int face_ = 1;
  bool has_preview_ = true;
};

}  // namespace

std::unique_ptr<Command> make_face_command() { return std::make_unique<FaceCommand>(); }

}  // namespace telemesh
