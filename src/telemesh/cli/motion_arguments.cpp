#include "telemesh/cli/motion_arguments.h"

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

}  // namespace telemesh
