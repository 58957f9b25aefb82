#include "telemesh/cli/client_arguments.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/stream_arguments.h"
#include "telemesh/cli/terminal.h"
#include "telemesh/pipelines/convert.h"
#include "telemesh/pipelines/receive_room.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class ReceiveCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"receive", "Record a room, until its senders finish or Ctrl-C",
            "telemesh receive ws://127.0.0.1:8080/rooms/main -o session.tmv\n"
            "  telemesh receive ws://127.0.0.1:8080/rooms/main --frames 0:30 -o mesh_%06d.ply"};
  }

  Arguments arguments() override {
    Arguments list;
    client_.add_to(list);
    list.push_back(
        path_argument("-o,--output", ".tmv, or anything that convert writes", job_.output)
            .required());
    list.push_back(frames_argument(job_.frames));
    list.back().help = "These frames, counted from 0 as they come: A:B";
    list.push_back(text_argument("--name", "NAME", "What the other viewers see", job_.name));
    list.push_back(
        {"--mode", "M", "auto (default) takes what the link carries; mesh, light or pose pins that",
         [this](const std::string& text) {
           const std::size_t choice =
               choice_of(text, std::array<std::string_view, 4>{"mesh", "light", "pose", "auto"});
           if (choice < 3) job_.level = static_cast<StreamLevel>(choice);
         }});
    list.push_back({"--track", "T", "Pin mesh, mesh-light, mesh-jpeg or mesh-jpeg-light",
                    [this](const std::string& text) {
                      std::array<std::string_view, kMeshTracks.size()> names;
                      std::ranges::transform(kMeshTracks, names.begin(),
                                             [](Track track) { return name_of(track); });
                      job_.track = kMeshTracks.at(choice_of(text, names));
                      job_.level = job_.level.value_or(StreamLevel::kFull);
                    }});
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    require_output_name([&] { check_convert_output(job_.output); });
    job_.client = client_.options(progress);
    job_.should_stop = take_interruption;
    const ConvertReport report = receive_room(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  ClientArguments client_;
  ReceiveJob job_;
};

}  // namespace

std::unique_ptr<Command> make_receive_command() { return std::make_unique<ReceiveCommand>(); }

}  // namespace telemesh
