#include "telemesh/capture/played_device.h"

#include <algorithm>
#include <limits>
#include <thread>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

class PlayedDevice final : public Device {
 public:
  PlayedDevice(std::span<const Footage> cameras, std::size_t camera,
               std::function<std::int64_t()> now_us)
      : footage_(cameras[camera]), now_us_(std::move(now_us)) {
    std::int64_t first_us = std::numeric_limits<std::int64_t>::max();
    for (const Footage& one : cameras) {
      first_us = std::min(first_us, one.depth_times_us.front() + one.camera.clock_offset_us);
    }
    for (const Footage& one : cameras) {
      round_us_ = std::max(round_us_, one.depth_times_us.back() + one.camera.clock_offset_us +
                                          frame_period_us(one.depth_times_us) - first_us);
    }
    for (const std::int64_t time_us : footage_.depth_times_us) {
      times_us_.push_back(time_us + footage_.camera.clock_offset_us - first_us);
    }
    period_us_ = frame_period_us(times_us_);
    footage_.camera.clock_offset_us = 0;
  }

  [[nodiscard]] std::string description() const override {
    return fmt::format("{}, played in a loop", footage_.kind);
  }
  [[nodiscard]] const Camera& camera() const override { return footage_.camera; }
  [[nodiscard]] DepthImage background() const override { return footage_.background; }

  bool read(DeviceFrame& frame, std::chrono::milliseconds timeout) override {
    const std::int64_t now_us = now_us_();
    // The clock may have been set back since the last frame.
    const bool goes_on = last_us_ > now_us - period_us_ && last_us_ < now_us + period_us_;
    const auto [index, due_us] = first_after(goes_on ? last_us_ : now_us - period_us_);
    const auto due = std::chrono::steady_clock::now() + std::chrono::microseconds(due_us - now_us);
    if (std::chrono::microseconds(due_us - now_us) > timeout) {
      std::this_thread::sleep_for(timeout);
      return false;
    }
    last_us_ = due_us;
    const bool is_good = load(index, frame);
    frame.images.timestamp_us = due_us;
    std::this_thread::sleep_until(due);
    return is_good;
  }

 private:
  [[nodiscard]] std::pair<std::size_t, std::int64_t> first_after(std::int64_t time_us) const {
    const std::int64_t within_us = (time_us % round_us_ + round_us_) % round_us_;
    const auto next = std::ranges::upper_bound(times_us_, within_us);
    if (next == times_us_.end()) return {0, time_us - within_us + round_us_ + times_us_[0]};
    return {next - times_us_.begin(), time_us - within_us + *next};
  }

  /// A damaged frame is a dropped one, unless all are.
  bool load(std::size_t index, DeviceFrame& frame) {
    try {
      const std::optional<std::size_t> color_index = footage_.color_of(index);
      FootageColor color = color_index ? footage_.read_color(*color_index) : FootageColor();
      frame.jpeg = std::move(color.jpeg);
      frame.images = {0, footage_.checked_depth(index),
                      frame.jpeg.empty() ? std::move(color.image) : ColorImage(),
                      footage_.checked_mask(index)};
      failures_in_a_row_ = 0;
      return true;
    } catch (const InputError&) {
      if (++failures_in_a_row_ >= times_us_.size()) throw;
      return false;
    }
  }

  Footage footage_;
  std::function<std::int64_t()> now_us_;
  /// From the start of a round.
  std::vector<std::int64_t> times_us_;
  std::int64_t round_us_ = 1;
  std::int64_t period_us_ = 0;
  std::int64_t last_us_ = 0;
  std::size_t failures_in_a_row_ = 0;
};

}  // namespace

std::unique_ptr<Device> play_footage(std::span<const Footage> cameras, std::size_t camera,
                                     std::function<std::int64_t()> now_us) {
  return std::make_unique<PlayedDevice>(cameras, camera, std::move(now_us));
}

}  // namespace telemesh
