#include "telemesh/cli/clip_arguments.h"

#include "telemesh/cli/motion_arguments.h"
#include "telemesh/cli/reconstruction_arguments.h"

namespace telemesh {

void add_clip_arguments(ClipChoice& choice, MatchPointOptions& options, Arguments& arguments) {
  arguments.push_back({"--threshold", "M",
                       "The largest distance of a match, in metres (default 0.06)",
                       [&options](const std::string& text) {
                         options.threshold_m = static_cast<float>(number_within(text, 1e-4, 10));
                       }});
  arguments.push_back(number_argument(
      "--window", "S", "Also compare so many seconds before and after (default 0.067)", 0, 2,
      options.similarity.window_s));
  arguments.push_back(frames_argument(choice.performance.frames));
  add_performance_arguments(choice.performance, arguments);
  add_keypoint_arguments(choice.keypoints, arguments);
}

void add_cut_arguments(CutJob& job, Arguments& arguments) {
  arguments.push_back(number_argument("--blend", "S",
                                      "Bend so many seconds on either side of a cut (default 0.2)",
                                      0, 2, job.blend_s));
  arguments.push_back(
      path_argument("--avatar", "Put the result on this rigged glTF or GLB", job.output.avatar));
  arguments.push_back(resolution_argument(job.choice.resolution));
  add_clip_arguments(job.choice, job.options, arguments);
}

}  // namespace telemesh
