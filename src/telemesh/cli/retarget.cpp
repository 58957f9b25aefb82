#include "telemesh/cli/command.h"
#include "telemesh/cli/motion_arguments.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_format.h"
#include "telemesh/pipelines/motion_reports.h"
#include "telemesh/pipelines/retarget_motion.h"

namespace telemesh {
namespace {

class RetargetCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"retarget", "Put a motion on any rigged human character",
            "telemesh retarget walk.bvh character.glb -o walking.glb\n"
            "  telemesh retarget tracked.csv character.glb --person 1 --map bones.json -o ben.glb"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("MOTION", "A .bvh, a skeleton table, a .trc, an animated glTF or a .tmv",
                      job_.motion)
            .required(),
        path_argument("CHARACTER", "A skinned .glb or .gltf", job_.character).required(),
        path_argument("-o,--output", "The .glb: the character, with the animation", job_.output)
            .required(),
        path_argument("--map", "A JSON file that overrides which joint drives which", job_.map),
        frames_argument(job_.choice.frames),
        flag_argument("--no-planting", "Copy the legs' directions exactly, even if feet slide",
                      job_.plants_feet, false)};
    add_performance_arguments(job_.choice, list);
    return list;
  }

  Outcome run(Executor& /*executor*/, Progress& progress) override {
    require_extension("--output", job_.output, {".glb"});
    if (!is_gltf_format(model_format_of(job_.motion)))
      warn_of_idle({"--animation"}, "a glTF", progress);
    const RetargetReport report = retarget_motion(job_, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  RetargetJob job_;
};

}  // namespace

std::unique_ptr<Command> make_retarget_command() { return std::make_unique<RetargetCommand>(); }

}  // namespace telemesh
