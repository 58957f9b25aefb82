#include "telemesh/cli/reconstruction_arguments.h"

#include <algorithm>

#include <fmt/format.h>

#include "telemesh/core/text.h"

namespace telemesh {
namespace {

Eigen::AlignedBox3f parse_bounds(std::string text) {
  std::ranges::replace(text, ':', ',');
  const std::vector<std::string_view> parts = split(text, ',');
  if (parts.size() != 6) throw UsageError("give six numbers, in metres: X0,Y0,Z0,X1,Y1,Z1");
  Eigen::AlignedBox3f box;
  for (int axis = 0; axis < 3; ++axis) {
    box.min()[axis] = static_cast<float>(number_within(parts[axis], -200, 200));
    box.max()[axis] = static_cast<float>(number_within(parts[axis + 3], -200, 200));
  }
  if (!(box.sizes().array() > 0).all()) {
    throw UsageError("give the low corner, then the high one: X0,Y0,Z0,X1,Y1,Z1");
  }
  return box;
}

}  // namespace

void add_reconstruction_arguments(ReconstructionOptions& options, Arguments& arguments) {
  arguments.push_back(
      integer_argument("-r,--resolution",
                       fmt::format("The grid has 2^N x 2^(N+1) x 2^N nodes: 5 to 8 (default {})",
                                   options.resolution),
                       ReconstructionOptions::kLowestResolution,
                       ReconstructionOptions::kHighestResolution, options.resolution));
  arguments.push_back(
      {"--method", "M",
       fmt::format("{} (default {})", fmt::join(kMethodNames, ", "), kMethodNames[0]),
       [&options](const std::string& text) {
         options.method = static_cast<Method>(choice_of(text, kMethodNames));
       }});
  arguments.push_back(
      {"--bounds", "BOX", "Keep what is in X0,Y0,Z0,X1,Y1,Z1, in the world's metres",
       [&options](const std::string& text) { options.bounds = parse_bounds(text); }});
  arguments.push_back(flag_argument("--no-color-correction",
                                    "Leave the cameras' exposures as they are",
                                    options.correct_colors, false));
}

void add_paint_arguments(PaintOptions& options, Arguments& arguments) {
  arguments.push_back({"--color", "KIND", "texture (default; vertex for PLY), vertex or none",
                       [&options](const std::string& text) {
                         options.appearance =
                             static_cast<Appearance>(choice_of(text, kAppearanceNames));
                       }});
  arguments.push_back(integer_argument(
      "--weight-power",
      fmt::format("0 blends the cameras equally; up to 8 favours the best (default {})",
                  options.weight_power),
      0, 8, options.weight_power));
}

Argument resolution_argument(int& resolution) {
  return integer_argument("-r,--resolution",
                          fmt::format("At which a take is reconstructed (default {})", resolution),
                          ReconstructionOptions::kLowestResolution,
                          ReconstructionOptions::kHighestResolution, resolution);
}

}  // namespace telemesh
