#include "telemesh/cli/command.h"
#include "telemesh/cli/motion_arguments.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/pipelines/triangulate_keypoints.h"

namespace telemesh {
namespace {

class TriangulateCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"triangulate", "Make skeletons from the 2D keypoints of calibrated cameras",
            "telemesh triangulate trial --calibration Calib.toml --fps 60 -o motion.trc\n"
            "  telemesh triangulate my-take --model body25 -o motion.bvh"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("KEYPOINTS", "A folder with a folder of OpenPose JSON files for each camera",
                      input_.folder)
            .required(),
        path_argument("-o,--output", "A .csv, .trc, .bvh or .glb", output_).required(),
        number_argument("--min-confidence", "C", "Drop keypoints that are less sure (default 0.3)",
                        0, 1, least_confidence_),
        flag_argument("--bystanders", "Keep people whom few of the cameras see",
                      input_.options.keeps_bystanders),
        flag_argument("--plain",
                      "The paper's method: no weights, outliers, mended swaps or filled gaps",
                      input_.options.is_robust, false),
        frames_argument(input_.frames)};
    add_keypoint_arguments(input_, list);
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (!is_motion_output(output_))
      throw UsageError("--output: {} must end in .csv, .trc, .bvh or .glb.", output_.string());
    input_.options.least_confidence = static_cast<float>(least_confidence_);
    const TriangulatedKeypoints done = triangulate_keypoints(input_, executor, progress);
    if (!input_.is_rate_given && done.frames_per_second == TriangulationOptions().frames_per_second)
      progress.note("The frames are taken to come 30 a second. If they do not, give --fps.");
    const std::vector<std::filesystem::path> files = write_performance(
        output_, performance_of_points(input_.folder.string(), done.result.frames));
    return {to_text(done, files), to_json(done, files)};
  }

 private:
  KeypointInput input_;
  std::filesystem::path output_;
  double least_confidence_ = TriangulationOptions().least_confidence;
};

}  // namespace

std::unique_ptr<Command> make_triangulate_command() {
  return std::make_unique<TriangulateCommand>();
}

}  // namespace telemesh
