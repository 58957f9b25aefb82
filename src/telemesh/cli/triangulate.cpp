#include "telemesh/cli/command.h"
#include "telemesh/core/text.h"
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
    return {
        path_argument("KEYPOINTS", "A folder with a folder of OpenPose JSON files for each camera",
                      input_.folder)
            .required(),
        path_argument("-o,--output", "A .csv, .trc, .bvh or .glb", output_).required(),
        path_argument("--calibration", "The cameras (default the folder's rig.json)",
                      input_.calibration),
        {"--model", "M",
         "body25, body25b, coco17, coco18 or halpe26 (default: told from the keypoints)",
         [this](const std::string& text) { choose_model(text); }},
        number_argument("--fps", "F", "Frames a second, which the files do not say (default 30)",
                        0.1, 5000, rate_),
        number_argument("--min-confidence", "C", "Drop keypoints that are less sure (default 0.3)",
                        0, 1, least_confidence_),
        flag_argument("--bystanders", "Keep people whom few of the cameras see",
                      input_.options.keeps_bystanders),
        flag_argument("--plain",
                      "The paper's method: no weights, outliers, mended swaps or filled gaps",
                      input_.options.is_robust, false),
        frames_argument(input_.frames)};
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (!is_motion_output(output_))
      throw UsageError("--output: {} must end in .csv, .trc, .bvh or .glb.", output_.string());
    if (rate_ > 0) input_.options.frames_per_second = rate_;
    input_.options.least_confidence = static_cast<float>(least_confidence_);
    const TriangulatedKeypoints done = triangulate_keypoints(input_, executor, progress);
    if (rate_ == 0)
      progress.note("The frames are taken to come 30 a second. If they do not, give --fps.");
    const std::vector<std::filesystem::path> files = write_performance(
        output_, performance_of_points(input_.folder.string(), done.result.frames));
    return {to_text(done, files), to_json(done, files)};
  }

 private:
  /// "BODY_25B" and "halpe-26" do too.
  void choose_model(std::string text) {
    std::erase_if(text, [](char c) { return c == '_' || c == '-'; });
    std::vector<std::string_view> names;
    for (const KeypointModel& model : keypoint_models()) names.push_back(model.name);
    input_.model = &keypoint_models()[choice_of(to_lower(text), names)];
  }

  KeypointInput input_;
  std::filesystem::path output_;
  double rate_ = 0;
  double least_confidence_ = TriangulationOptions().least_confidence;
};

}  // namespace

std::unique_ptr<Command> make_triangulate_command() {
  return std::make_unique<TriangulateCommand>();
}

}  // namespace telemesh
