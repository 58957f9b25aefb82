#include "telemesh/cli/motion_arguments.h"

#include "telemesh/core/text.h"

namespace telemesh {

void add_performance_arguments(PerformanceChoice& choice, Arguments& arguments) {
  arguments.push_back({"--person", "N", "Take this person alone from a motion with several",
                       [&choice](const std::string& text) {
                         choice.person = static_cast<int>(integer_within(text, 0, 2'000'000'000));
                       }});
  arguments.push_back(text_argument(
      "--animation", "NAME",
      "The animation of a glTF motion, by name or number (default: its first)", choice.animation));
}

void add_keypoint_arguments(KeypointInput& input, Arguments& arguments) {
  arguments.push_back(path_argument("--calibration",
                                    "The keypoints' cameras (default the folder's rig.json)",
                                    input.calibration));
  arguments.push_back(
      {"--model", "M",
       "body25, body25b, coco17, coco18 or halpe26 (default: told from the keypoints)",
       [&input](std::string text) {
         // "BODY_25B" and "halpe-26" do too.
         std::erase_if(text, [](char c) { return c == '_' || c == '-'; });
         std::vector<std::string_view> names;
         for (const KeypointModel& model : keypoint_models()) names.push_back(model.name);
         input.model = &keypoint_models()[choice_of(to_lower(text), names)];
       }});
  arguments.push_back(
      {"--fps", "RATE",
       "The keypoints' frames a second (default: by a take's timestamps, or else 30)",
       [&input](const std::string& text) {
         input.options.frames_per_second = number_within(text, 0.1, 5000);
         input.is_rate_given = true;
       }});
}

}  // namespace telemesh
