#include "telemesh/calibration/still_frames.h"

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

constexpr std::size_t kMostStillFrames = 31;

/// A pixel that reads in fewer than a third of the images has no reading.
DepthImage median_depth(std::span<const DepthImage> images) {
  DepthImage result(images.front().width(), images.front().height());
  std::vector<std::uint16_t> readings;
  for (std::size_t i = 0; i < result.pixels().size(); ++i) {
    readings.clear();
    for (const DepthImage& image : images) {
      if (image.pixels()[i] != 0) readings.push_back(image.pixels()[i]);
    }
    if (3 * readings.size() < images.size()) continue;
    std::ranges::sort(readings);
    result.pixels()[i] = static_cast<std::uint16_t>(
        (readings[(readings.size() - 1) / 2] + readings[readings.size() / 2] + i % 2) / 2);
  }
  return result;
}

}  // namespace

std::vector<int> spread_frames(const FrameSource& source, std::size_t most) {
  const std::span<const int> all = source.frame_numbers();
  std::vector<int> numbers(std::min(most, all.size()));
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = all[i * all.size() / numbers.size()];
  }
  return numbers;
}

std::vector<CameraFrame> still_frames(const FrameSource& source, Executor& executor,
                                      Progress& progress) {
  std::vector<CameraFrame> frames(source.cameras().size());
  std::vector<std::vector<DepthImage>> depths(frames.size());
  const std::vector<int> numbers = spread_frames(source, kMostStillFrames);
  FrameGroup group;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    progress.advance("reading", i, numbers.size());
    source.read(numbers[i], group);
    for (std::size_t c = 0; c < frames.size(); ++c) {
      const CameraFrame& view = group.views[c];
      if (!view.depth.empty()) depths[c].push_back(view.depth);
      // Exposure has settled by the middle of a take.
      if (!view.color.empty() && (frames[c].color.empty() || 2 * i <= numbers.size())) {
        frames[c].color = view.color;
      }
    }
  }
  progress.advance("reading", numbers.size(), numbers.size());
  for (std::size_t c = 0; c < frames.size(); ++c) {
    if (!depths[c].empty()) continue;
    throw InputError("{}: {} has no depth images, and cannot be calibrated without.", source.name(),
                     source.cameras()[c].name);
  }
  executor.for_each(frames.size(),
                    [&](std::size_t c) { frames[c].depth = median_depth(depths[c]); });
  return frames;
}

}  // namespace telemesh
