#include "telemesh/io/footage.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/timestamps.h"

namespace telemesh {
namespace {

template <typename Pixel>
void check_footage_size(const Footage& footage, std::string_view kind, std::size_t index,
                        const Image<Pixel>& image, const Lens& lens) {
  if (image.width() == lens.width && image.height() == lens.height) return;
  throw InputError("{}: {} image {} is {}x{}, but the camera's are {}x{}.", footage.path.string(),
                   kind, index, image.width(), image.height(), lens.width, lens.height);
}

}  // namespace

DepthImage Footage::checked_depth(std::size_t index) const {
  DepthImage depth = read_depth(index);
  check_footage_size(*this, "depth", index, depth, camera.depth);
  return depth;
}

FootageColor Footage::checked_color(std::size_t index) const {
  FootageColor color = read_color(index);
  check_footage_size(*this, "colour", index, color.image, camera.color_lens());
  return color;
}

MaskImage Footage::checked_mask(std::size_t index) const {
  if (!read_mask) return {};
  MaskImage mask = read_mask(index);
  if (!mask.empty()) check_footage_size(*this, "mask", index, mask, camera.depth);
  return mask;
}

std::optional<std::size_t> Footage::color_of(std::size_t depth_index) const {
  if (color_times_us.empty()) return std::nullopt;
  // The first frames tell the rate, so that this takes no longer for a long recording.
  const auto period_us = [](std::span<const std::int64_t> times_us) {
    return frame_period_us(times_us.first(std::min<std::size_t>(times_us.size(), 32)));
  };
  const std::int64_t time_us = depth_times_us[depth_index];
  const std::size_t nearest = nearest_time(color_times_us, time_us);
  const std::int64_t reach_us =
      std::max(period_us(depth_times_us) * 3 / 2, period_us(color_times_us) * 3 / 4);
  if (std::abs(color_times_us[nearest] - time_us) > reach_us) return std::nullopt;
  return nearest;
}

std::optional<int> median_reading(const DepthImage& depth, const MaskImage& mask,
                                  std::size_t least_count) {
  std::vector<std::uint16_t> readings;
  for (std::size_t i = 0; i < depth.pixels().size(); ++i) {
    if (depth.pixels()[i] > 0 && (mask.empty() || is_masked(mask.pixels()[i])))
      readings.push_back(depth.pixels()[i]);
  }
  if (readings.empty() || readings.size() < least_count) return std::nullopt;
  return median(std::move(readings));
}

std::optional<double> median_depth_m(const DepthImage& depth, const Camera& camera) {
  const std::optional<int> reading = median_reading(depth);
  if (!reading) return std::nullopt;
  return *reading * camera.depth_unit_m;
}

bool is_one_nodes_take(std::span<const Footage> cameras) {
  return std::ranges::all_of(cameras, [&](const Footage& footage) {
    return footage.shared_clock && footage.shared_clock == cameras[0].shared_clock;
  });
}

std::int64_t frame_period_us(std::span<const std::int64_t> times_us) {
  if (times_us.size() < 2) return default_timestamp_us(1);
  std::vector<std::int64_t> steps_us;
  for (std::size_t i = 1; i < times_us.size(); ++i)
    steps_us.push_back(times_us[i] - times_us[i - 1]);
  // Below the median, since a dropped frame only ever lengthens a step.
  return std::max<std::int64_t>(quantile(std::move(steps_us), 0.4), 1);
}

std::size_t nearest_time(std::span<const std::int64_t> times_us, std::int64_t time_us) {
  auto after = std::ranges::lower_bound(times_us, time_us);
  if (after == times_us.end() ||
      (after != times_us.begin() && time_us - after[-1] <= *after - time_us)) {
    --after;
  }
  return static_cast<std::size_t>(after - times_us.begin());
}

}  // namespace telemesh
