#include <algorithm>

#include "telemesh/capture/open_frames.h"
#include "telemesh/cli/command.h"
#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/pipelines/joint_angles.h"
#include "telemesh/pipelines/motion_reports.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/pipelines/skeleton_overlay.h"
#include "telemesh/pipelines/track_take.h"

namespace telemesh {
namespace {

Argument files_argument(std::string names, const std::string& what, std::string_view kinds,
                        bool (*is_known)(const std::filesystem::path&),
                        std::vector<std::filesystem::path>& target) {
  return Argument{std::move(names), "PATH", fmt::format("{}: {}. It may repeat", what, kinds),
                  [&target, kinds, is_known](const std::string& text) {
                    if (!is_known(text)) throw UsageError("{} must end in {}", text, kinds);
                    target.emplace_back(text);
                  }}
      .repeatable()
      .written();
}

class TrackCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"track", "Find people's skeletons in a take, with no markers",
            "telemesh track my-take -o motion.bvh --overlay check.png\n"
            "  telemesh track my-take -o joints.csv -o markers.trc --angles angles.png"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("TAKE", "The folder with rig.json, or a camera's recording", take_)
            .required(),
        files_argument("-o,--output", "The skeletons", ".csv, .bvh, .trc or .glb", is_motion_output,
                       job_.outputs)
            .required(),
        files_argument("--angles", "Knee and elbow angles over time", ".csv, .svg or .png",
                       is_angles_output, job_.angles),
        files_argument("--overlay", "The skeletons on the depth images", ".png or .mp4",
                       is_overlay_output, job_.overlays),
        {"--method", "M",
         "fit (default), volume (Alexiadis 2017, several cameras) or contour (Ahmad 2014, one)",
         [this](const std::string& text) {
           job_.method = static_cast<TrackingMethod>(choice_of(text, kTrackingMethodNames));
         }},
        names_argument("--cameras", "Use only these cameras", cameras_),
        frames_argument(job_.frames)};
    Arguments shaping;
    add_reconstruction_arguments(job_.options, shaping);
    std::ranges::copy_if(shaping, std::back_inserter(list), [](const Argument& argument) {
      return argument.names == "--bounds" || argument.names.ends_with("--resolution");
    });
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    const std::unique_ptr<FrameSource> source = open_frames(take_, cameras_, executor, progress);
    const TrackReport report = track_take(*source, job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  std::filesystem::path take_;
  std::vector<std::string> cameras_;
  TrackJob job_;
};

}  // namespace

std::unique_ptr<Command> make_track_command() { return std::make_unique<TrackCommand>(); }

}  // namespace telemesh
