#include "telemesh/cli/command.h"
#include "telemesh/pipelines/describe.h"

namespace telemesh {
namespace {

class InfoCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"info", "Say what a file or a take holds, and what is wrong with it",
            "telemesh info my-take\n  telemesh info performer.glb --json"};
  }

  Arguments arguments() override {
    return {path_argument("PATH", "Anything that telemesh reads", path_).required(),
            flag_argument("--json", "Print JSON", prints_json_),
            flag_argument("--times", "Print only each frame's number and time, as JSON. For a .tmv",
                          prints_times_)};
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (prints_times_) {
      if (std::filesystem::is_directory(path_))
        throw InputError(
            "{} is a folder, and --times is for a .tmv.\nA take's times are in each camera's "
            "timestamps.csv.",
            path_.string());
      const std::string times = frame_times_of(path_);
      return {times, times};
    }
    const Description description = describe(path_, executor, progress);
    return {prints_json_ ? description.json : description.text, description.json,
            description.first_problem};
  }

 private:
  std::filesystem::path path_;
  bool prints_json_ = false;
  bool prints_times_ = false;
};

}  // namespace

std::unique_ptr<Command> make_info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace telemesh
