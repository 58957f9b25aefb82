#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/camera.h"
#include "telemesh/io/timestamps.h"

namespace telemesh {

/// What all cameras saw at one instant.
struct FrameGroup {
  /// The frame's number in its take.
  int number = 0;
  /// On the take's clock.
  std::int64_t timestamp_us = 0;
  /// One for each camera, in the source's order. A camera that missed the instant has no images.
  std::vector<CameraFrame> views;
};

struct SourceSound {
  std::filesystem::path wav;
  /// Of its first sample, on the take's clock.
  std::int64_t start_us = 0;
};

/// A numbered sequence of frame groups of which any can be read alone: a take on disk, or the
/// virtual studio.
class FrameSource {
 public:
  FrameSource() = default;
  FrameSource(const FrameSource&) = delete;
  FrameSource& operator=(const FrameSource&) = delete;
  virtual ~FrameSource() = default;

  /// What to call the source in a message, such as its path.
  [[nodiscard]] virtual std::string name() const = 0;

  [[nodiscard]] virtual std::span<const Camera> cameras() const = 0;

  /// In increasing order. They need not start at 0, and may have gaps.
  [[nodiscard]] virtual std::span<const int> frame_numbers() const = 0;

  /// Each camera's depth image of the empty stage; empty where it has none.
  [[nodiscard]] virtual std::vector<DepthImage> backgrounds() const {
    return std::vector<DepthImage>(cameras().size());
  }

  /// What read() will give for a frame, without reading it.
  [[nodiscard]] virtual std::int64_t timestamp_us(int number) const {
    return default_timestamp_us(number);
  }

  [[nodiscard]] virtual std::optional<SourceSound> sound() const { return std::nullopt; }

  /// Overwrites `group`, reusing its memory. Several threads may read at once. Throws InputError
  /// for a frame that cannot be used; the other frames can still be read.
  virtual void read(int number, FrameGroup& group) const = 0;
};

/// The last of `count` frames lasts as long as the others do on average.
inline std::int64_t end_of_last_frame_us(std::int64_t first_us, std::int64_t last_us,
                                         std::size_t count) {
  if (count < 2 || last_us <= first_us) return last_us + 1'000'000 / 30;
  return last_us + (last_us - first_us) / static_cast<std::int64_t>(count - 1);
}

/// When the frame after this one comes, or would.
inline std::int64_t end_of_frame_us(const FrameSource& source, int number) {
  const std::span<const int> numbers = source.frame_numbers();
  const auto next = std::ranges::upper_bound(numbers, number);
  if (next != numbers.end()) return source.timestamp_us(*next);
  return end_of_last_frame_us(source.timestamp_us(numbers.front()),
                              source.timestamp_us(numbers.back()), numbers.size());
}

}  // namespace telemesh
