#include "telemesh/cli/command.h"
#include "telemesh/cli/server_arguments.h"
#include "telemesh/cli/terminal.h"
#include "telemesh/core/text.h"
#include "telemesh/network/server.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/record_shoot.h"

namespace telemesh {
namespace {

class RecordCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {
        "record",
        "Be the master of capture nodes: serve the operator's page, record takes, and gather them",
        "telemesh record -o shoot --host 0.0.0.0\n"
        "  telemesh record -o shoot --host 0.0.0.0 --cameras 4 --take dance --seconds 30\n"
        "  telemesh record -o shoot --host 0.0.0.0 --gather"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("-o,--output",
                      "The shoot's folder: its rig, its empty stage, and a folder for each take",
                      folder_)
            .required(),
        text_argument("--take", "NAME", "Record this one take without the page, gather it, and end",
                      take_),
        names_argument("--cameras", "With --take: how many cameras to wait for, or their names",
                       cameras_),
        number_argument("--seconds", "S", "With --take: its length (default until Ctrl-C)", 0.1,
                        1e6, length_s_),
        flag_argument("--gather", "Stop any take, gather what is missing, and end", gathers_)};
    add_server_arguments(settings_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    check_server_arguments(settings_);
    if (take_.empty() && (std::isfinite(length_s_) || !cameras_.empty()))
      throw UsageError("--cameras and --seconds need --take.");
    if (!take_.empty() && cameras_.empty())
      throw UsageError("--take needs --cameras, so that it knows when to begin.");
    if (!take_.empty() && gathers_) throw UsageError("Give --take or --gather, not both.");
    std::size_t count = 0;
    if (cameras_.size() == 1 && parse_integer(cameras_[0])) {
      count = integer_within(std::exchange(cameras_, {})[0], 1, NodeDesk::kMostNodes);
    }
    if (gathers_ && !std::filesystem::is_directory(folder_))
      throw InputError("{} is not a shoot's folder.", folder_.string());

    Shoot shoot(folder_, false, executor, progress);
    if (!take_.empty()) shoot.ledger().check_new_name(take_);
    const ServerSetup setup = set_up_master(settings_, shoot, progress);
    const Server server(setup.options);
    share_links(setup, server.port(), shoot);
    print_invitation(setup, server.port(), notices());
    const bool has_errand = gathers_ || !take_.empty();
    try {
      if (!take_.empty()) {
        wait_for_cameras(shoot, count, cameras_, progress);
        shoot.start_take(take_);
        wait_for_take(shoot, length_s_, progress);
      }
      if (!has_errand) wait_until(Moment::max(), progress);
      gather_takes(shoot, true, progress, take_);
    } catch (const Interrupted&) {
      take_interruption();
      gather_takes(shoot, false, progress, take_);
    }
    return {to_text(shoot.ledger()), to_json(shoot.ledger()),
            has_errand ? shortfall_of(shoot.ledger(), take_) : ""};
  }

 private:
  std::filesystem::path folder_;
  std::string take_;
  std::vector<std::string> cameras_;
  double length_s_ = std::numeric_limits<double>::infinity();
  bool gathers_ = false;
  ServeSettings settings_;
};

}  // namespace

std::unique_ptr<Command> make_record_command() { return std::make_unique<RecordCommand>(); }

}  // namespace telemesh
