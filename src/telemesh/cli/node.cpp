#include "telemesh/capture/open_device.h"
#include "telemesh/cli/client_arguments.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/terminal.h"
#include "telemesh/pipelines/node_source.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class NodeCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"node",
            "Run beside a camera: send its frames to a master, and record them on its signal",
            "telemesh node 'wss://10.0.0.2:8080/rooms/main#token=...' --source k4a --name left\n"
            "  python3 my_camera.py | telemesh node URL --source -\n"
            "  telemesh node URL --source studio --camera cam2\n  telemesh node --list"};
  }

  Arguments arguments() override {
    Arguments list;
    client_.add_to(list);
    list[0].is_required = false;
    list[0].help = "The master's, as record or serve --nodes printed it";
    list.back().help = "Give up after this long without the master (default never)";
    list.insert(
        list.end(),
        {text_argument("--source", "SOURCE",
                       "openni2, freenect, realsense, freenect2 or k4a (see docs/devices.md); - or "
                       "pipe:PATH for raw frames; studio; or a take or recording, played in a loop",
                       source_.source),
         text_argument("--name", "NAME", "The camera's (default its own, or this machine's)",
                       options_.name),
         text_argument("--camera", "NAME", "Which camera of a take or the studio to play",
                       source_.camera),
         path_argument("--folder", "Keep recordings here (default node-takes)", options_.folder),
         flag_argument("--free-gathered", "Delete a recording once the master has it, checked",
                       options_.frees_gathered),
         integer_argument("--quality", "Of JPEG colour (default 85)", 1, 100,
                          options_.jpeg_quality),
         number_argument("--latency", "MS",
                         "From exposure to delivery, to match cameras of different models", 0, 500,
                         latency_ms_),
         flag_argument("--list", "Show the camera libraries and the cameras that they find",
                       lists_)});
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (lists_) return {list_devices(), bare_report("devices")};
    if (!client_.has_url() || source_.source.empty())
      throw UsageError("Give the master's URL and --source, or --list.");
    ClientOptions client = client_.options(progress);
    if (!client.patience) client.first_patience = std::chrono::years(100);
    options_.latency_us = std::llround(1000 * latency_ms_);
    NodeReport report;
    try {
      run_node(opener_for(source_, options_, executor, progress), client, options_, progress,
               report);
    } catch (const Interrupted&) {
      progress.note("Stopped.");
    }
    return {to_text(report), to_json(report)};
  }

 private:
  ClientArguments client_;
  NodeSource source_;
  NodeOptions options_;
  double latency_ms_ = 0;
  bool lists_ = false;
};

}  // namespace

std::unique_ptr<Command> make_node_command() { return std::make_unique<NodeCommand>(); }

}  // namespace telemesh
