#include "telemesh/cli/client_arguments.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/cli/terminal.h"
#include "telemesh/network/socket_uplink.h"
#include "telemesh/pipelines/reports.h"
#include "telemesh/pipelines/stream_input.h"

namespace telemesh {
namespace {

class SendCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {
        "send", "Send a take or a recording into a room, live",
        "telemesh send my-take ws://127.0.0.1:8080/rooms/main --name Ada --loop\n"
        "  telemesh send my-take ws://127.0.0.1:8080/rooms/main --mode pose --bitrate 256k\n"
        "  telemesh send my-take ws://127.0.0.1:8080/rooms/main --mode avatar --avatar hero.glb"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument(
            "INPUT", "A take, a camera's recording, a .tmv, meshes, or a .bvh for --avatar", input_)
            .required()};
    client_.add_to(list);
    list.push_back(flag_argument("--loop", "Start again at the end, until Ctrl-C", job_.loops));
    add_stream_arguments(job_, cameras_, list);
    skeletons_.add_to(list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    const ClientOptions client = client_.options(progress);
    skeletons_.apply(job_, progress);
    StreamReport report;
    try {
      const StreamInput input(input_, cameras_, job_, executor, progress);
      if (!input.is_filmed()) warn_of_idle_among(take_stream_arguments(job_), "a take", progress);
      if (input.is_still() && job_.frames.is_all() && !std::exchange(job_.loops, true))
        progress.note("The model stands in the room until Ctrl-C.");
      input.stream(job_, [&] { return connect_uplink(client); }, executor, progress, report);
    } catch (const Interrupted&) {
      if (!job_.loops) throw;
    }
    return {to_text(report), to_json(report)};
  }

 private:
  std::filesystem::path input_;
  std::vector<std::string> cameras_;
  ClientArguments client_;
  SkeletonArguments skeletons_;
  StreamJob job_;
};

}  // namespace

std::unique_ptr<Command> make_send_command() { return std::make_unique<SendCommand>(); }

}  // namespace telemesh
