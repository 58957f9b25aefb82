#include "telemesh/cli/command.h"
#include "telemesh/cli/server_arguments.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/cli/terminal.h"
#include "telemesh/network/server.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/record_shoot.h"
#include "telemesh/pipelines/reports.h"
#include "telemesh/pipelines/server_setup.h"
#include "telemesh/pipelines/stream_input.h"
#include "telemesh/pipelines/stream_shoot.h"

namespace telemesh {
namespace {

class ServeCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"serve", "Show a take or a recording live in browsers, and host rooms for senders",
            "telemesh serve --demo\n  telemesh serve performer.tmv --host 0.0.0.0\n"
            "  telemesh serve --nodes shoot --host 0.0.0.0\n"
            "  telemesh serve --room studio --tokens tokens.json --nats nats://10.0.0.2:4222"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument(
            "INPUT",
            "A take, a .tmv, meshes or a .bvh for --avatar, played in a loop. Without one the "
            "rooms wait for senders",
            input_),
        flag_argument("--demo", "Play the built-in performer", is_demo_),
        flag_argument("--no-download", "Do not let viewers fetch the .tmv that is played",
                      offers_file_, false),
        path_argument("--nodes",
                      "Be a live master: reconstruct what capture nodes send. The folder is the "
                      "shoot's, as for record",
                      shoot_folder_)};
    add_server_arguments(settings_, list);
    add_stream_arguments(job_, cameras_, list);
    skeletons_.add_to(list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (is_demo_ && !input_.empty()) throw UsageError("Give an input or --demo, not both.");
    check_server_arguments(settings_);
    skeletons_.apply(job_, progress);
    if ((job_.skeletons.is_tracked || job_.skeletons.avatar) && !is_demo_ && input_.empty() &&
        shoot_folder_.empty()) {
      throw UsageError(
          "--skeleton and --avatar need an input, --demo or --nodes; senders give their own.");
    }
    if (job_.mode == StreamMode::kSpectral && input_.empty())
      throw UsageError("--mode spectral and --cage need meshes as the input.");
    if (!shoot_folder_.empty()) return run_master(executor, progress);
    if (input_.empty()) warn_of_idle({"--cameras"}, "an input", progress);
    if (input_.empty() && !is_demo_) {
      warn_of_idle({"--frames", "--name", "--bits", "--repository"}, "an input, --demo or --nodes",
                   progress);
    }
    std::optional<StreamInput> input;
    if (is_demo_) input = StreamInput::demo();
    if (is_demo_ && job_.name.empty()) job_.name = "Demo dancer";
    if (!input_.empty()) input.emplace(input_, cameras_, job_, executor, progress);
    if (!input || !input->is_filmed())
      warn_of_idle_among(take_stream_arguments(job_), "a take, --demo or --nodes", progress);
    job_.loops = true;

    ServerSetup setup = set_up_server(settings_);
    // The file has what --frames, --name and --avatar are there to hide.
    if (is_recording(input_) && offers_file_ && job_.frames.is_all() && job_.name.empty() &&
        !job_.skeletons.avatar)
      setup.options.recordings[setup.rooms[0]] = input_;
    setup.options.log = [&progress](const std::string& line) { progress.note(line); };
    setup.options.most_bits_per_second = job_.bit_rate.value_or(0);
    Server server(setup.options);
    job_.on_ready = [&] { print_invitation(setup, server.port(), notices()); };
    if (!input) job_.on_ready();

    StreamReport report;
    try {
      if (input)
        input->stream(
            job_, [&] { return server.make_uplink(setup.rooms[0]); }, executor, progress, report);
      wait_until(Moment::max(), progress);
    } catch (const Interrupted&) {
      progress.note("Stopped.");
    }
    return {"", to_json(report, server.counts())};
  }

 private:
  Outcome run_master(Executor& executor, Progress& progress) {
    if (is_demo_ || !input_.empty() || !cameras_.empty() || !job_.frames.is_all()) {
      throw UsageError(
          "--nodes takes its frames from the nodes: leave out the input, --demo, --cameras and "
          "--frames.");
    }
    Shoot shoot(shoot_folder_, true, executor, progress);
    ServerSetup setup = set_up_master(settings_, shoot, progress);
    setup.options.most_bits_per_second = job_.bit_rate.value_or(0);
    Server server(setup.options);
    share_links(setup, server.port(), shoot);
    job_.on_ready = [&] { print_invitation(setup, server.port(), notices()); };
    StreamReport report;
    try {
      stream_shoot(
          shoot, job_, [&] { return server.make_uplink(setup.rooms[0]); }, executor, progress,
          report);
    } catch (const Interrupted&) {
      take_interruption();
      gather_takes(shoot, false, progress);
    }
    return {to_text(shoot.ledger()), to_json(report, server.counts())};
  }

  std::filesystem::path shoot_folder_;
  std::filesystem::path input_;
  bool is_demo_ = false;
  bool offers_file_ = true;
  std::vector<std::string> cameras_;
  ServeSettings settings_;
  SkeletonArguments skeletons_;
  StreamJob job_;
};

}  // namespace

std::unique_ptr<Command> make_serve_command() { return std::make_unique<ServeCommand>(); }

}  // namespace telemesh
