#include <unistd.h>

#include "telemesh/cli/command.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/cli/terminal.h"
#include "telemesh/network/room_url.h"
#include "telemesh/network/server.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/reports.h"
#include "telemesh/pipelines/server_setup.h"
#include "telemesh/pipelines/stream_input.h"

namespace telemesh {
namespace {

Argument repeated_argument(std::string names, std::string value_name, std::string help,
                           std::vector<std::string>& target) {
  return Argument{std::move(names), std::move(value_name), std::move(help),
                  [&target](const std::string& text) { target.push_back(text); }}
      .repeatable();
}

class ServeCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"serve", "Show a take or a recording live in browsers, and host rooms for senders",
            "telemesh serve --demo\n  telemesh serve performer.tmv --host 0.0.0.0\n"
            "  telemesh serve --room studio --tokens tokens.json --nats nats://10.0.0.2:4222"};
  }

  Arguments arguments() override {
    ServerOptions& server = settings_.server;
    Arguments list = {
        path_argument("INPUT",
                      "A take or a .tmv, played in a loop. Without one the rooms wait for senders",
                      input_),
        flag_argument("--demo", "Play the built-in performer", is_demo_),
        flag_argument("--no-download", "Do not let viewers fetch the .tmv that is played",
                      offers_file_, false),
        text_argument(
            "--host", "ADDRESS",
            "Listen here (default 127.0.0.1). 0.0.0.0 is every network, with tokens and TLS",
            server.host),
        integer_argument("--port", "0 is any free one (default 8080)", 0, 65535, server.port),
        Argument{"--room", "NAME",
                 "A room, which may be repeated. The first gets the input (default main)",
                 [this](const std::string& text) {
                   if (const Status status = check_room_name(text); !status)
                     throw UsageError("{}", status.error().message);
                   if (std::ranges::count(settings_.rooms, text) == 0)
                     settings_.rooms.push_back(text);
                 }}
            .repeatable(),
        path_argument("--tokens", "A JSON file of the rooms' tokens. It is made if it is missing",
                      settings_.token_file),
        text_argument("--view-token", "T", "The token for viewing", settings_.tokens.view),
        text_argument("--send-token", "T", "The token for sending", settings_.tokens.send),
        path_argument("--cert", "A certificate in PEM, in place of a self-made one",
                      settings_.certificate),
        path_argument("--key", "Its private key in PEM", settings_.key),
        {"--tls", "", "Use TLS on loopback too",
         [this](const std::string&) { settings_.uses_tls = true; }},
        {"--no-tls", "", "Use none, as behind a proxy that does",
         [this](const std::string&) { settings_.uses_tls = false; }},
        repeated_argument("--allow-host", "NAME", "A further name that this server goes by",
                          server.host_names),
        repeated_argument("--allow-origin", "URL", "A further site whose pages may connect",
                          server.origins),
        integer_argument("--max-connections", "Viewers and senders together (default 1000)", 1,
                         1'000'000, server.limits.members),
        integer_argument("--max-from-address", "Connections from one address (default 256)", 1,
                         1'000'000, server.limits.connections_from_address),
        text_argument("--nats", "URL",
                      "Share the rooms with other servers through NATS; commas between several",
                      server.nats)};
    add_stream_arguments(job_, cameras_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (is_demo_ && !input_.empty()) throw UsageError("give an input or --demo, not both");
    if (settings_.certificate.empty() && !settings_.key.empty())
      throw UsageError("--key needs --cert");
    if (!settings_.certificate.empty() && settings_.uses_tls == false)
      throw UsageError("give --cert or --no-tls, not both");
    const TokenPair& tokens = settings_.tokens;
    if (!settings_.token_file.empty() && !(tokens.view + tokens.send).empty()) {
      throw UsageError("give the tokens in --tokens FILE or on the command line, not both");
    }
    if (!tokens.view.empty() && tokens.view == tokens.send) {
      throw UsageError("the two tokens are the same, so every viewer could send");
    }
    std::optional<StreamInput> input;
    if (is_demo_) input = StreamInput::demo();
    if (is_demo_ && job_.name.empty()) job_.name = "Demo dancer";
    if (!input_.empty()) input.emplace(input_, cameras_, executor, progress);
    job_.loops = true;

    ServerSetup setup = set_up_server(settings_);
    // The file has what --frames and --name are there to hide.
    if (is_recording(input_) && offers_file_ && job_.frames.is_all() && job_.name.empty())
      setup.options.recordings[setup.rooms[0]] = input_;
    setup.options.log = [&progress](const std::string& line) { progress.note(line); };
    Server server(setup.options);
    job_.on_ready = [&] {
      fmt::print("{}", invitation(setup, server.port(), isatty(STDOUT_FILENO) != 0));
      std::fflush(stdout);
    };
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
  std::filesystem::path input_;
  bool is_demo_ = false;
  bool offers_file_ = true;
  std::vector<std::string> cameras_;
  ServeSettings settings_;
  StreamJob job_;
};

}  // namespace

std::unique_ptr<Command> make_serve_command() { return std::make_unique<ServeCommand>(); }

}  // namespace telemesh
