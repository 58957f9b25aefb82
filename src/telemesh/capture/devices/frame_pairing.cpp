#include "telemesh/capture/devices/frame_pairing.h"

#include <algorithm>

namespace telemesh {

void FramePairing::add_depth(std::int64_t timestamp_us, DepthImage depth) {
  depths_.push_back({timestamp_us, std::move(depth), {}, {}});
  if (depths_.size() > 3) depths_.pop_front();
}

void FramePairing::add_color(std::int64_t timestamp_us, ColorImage color, std::string jpeg) {
  colors_.push_back({{timestamp_us, {}, std::move(color), {}}, std::move(jpeg)});
  if (colors_.size() > 3) colors_.pop_front();
}

bool FramePairing::take(DeviceFrame& frame, bool is_last) {
  if (depths_.empty()) return false;
  const std::int64_t time_us = depths_.front().timestamp_us;
  const bool has_its_color =
      !colors_.empty() && colors_.back().images.timestamp_us >= time_us - period_us_ / 2;
  if (expects_color_ && !has_its_color && depths_.size() == 1 && !is_last) return false;

  frame = {std::move(depths_.front()), {}};
  depths_.pop_front();
  const auto apart_us = [&](const DeviceFrame& color) {
    return std::abs(color.images.timestamp_us - time_us);
  };
  const auto nearest = std::ranges::min_element(colors_, {}, apart_us);
  if (nearest != colors_.end() && apart_us(*nearest) <= 2 * period_us_) {
    frame.images.color = nearest->images.color;
    frame.jpeg = nearest->jpeg;
  }
  return true;
}

}  // namespace telemesh
