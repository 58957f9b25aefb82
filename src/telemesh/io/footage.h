#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// A colour image, with its bytes if it was stored as JPEG, so that a copy loses nothing.
struct FootageColor {
  ColorImage image;
  std::string jpeg = {};
};

/// What one camera recorded, on its own clock, whatever the file's format. Opening it decodes next
/// to nothing. Several threads may read at once; an image that cannot be read is an InputError.
struct Footage {
  std::filesystem::path path;
  /// Such as "RealSense recording".
  std::string kind;
  std::string serial;
  /// A lens that the file does not give has the size of its images, and `fx` 0.
  Camera camera;
  /// Whether a cable ties its clock to those of the other cameras.
  bool is_wired = false;

  /// Each in increasing order. The readers count in these.
  std::vector<std::int64_t> depth_times_us;
  std::vector<std::int64_t> color_times_us;
  std::function<DepthImage(std::size_t)> read_depth;
  std::function<FootageColor(std::size_t)> read_color;
  /// Counts as depth does. Null without masks; empty for a frame that has none.
  std::function<MaskImage(std::size_t)> read_mask;

  DepthImage background;
  /// A WAV file that starts at the first frame.
  std::optional<std::filesystem::path> sound;
  std::vector<std::string> warnings;
  /// What the recorder called the camera's hardware.
  std::string device = {};
  /// Cameras with the same one were recorded by nodes, on their master's clock.
  std::optional<std::string> shared_clock = {};
  /// The Unix time of timestamp 0, if the file tells it.
  std::optional<std::int64_t> unix_start_us = {};

  [[nodiscard]] bool has_lenses() const {
    return camera.depth.fx > 0 && camera.color_lens().fx > 0;
  }

  // As the readers, but an image of another size than its lens is an InputError too.
  [[nodiscard]] DepthImage checked_depth(std::size_t index) const;
  [[nodiscard]] FootageColor checked_color(std::size_t index) const;
  /// Empty without masks.
  [[nodiscard]] MaskImage checked_mask(std::size_t index) const;

  /// The colour image that goes with a depth image: the nearest in time, unless that is more than
  /// one and a half frames away.
  [[nodiscard]] std::optional<std::size_t> color_of(std::size_t depth_index) const;
};

/// In steps of depth: of the pixels that have a reading, within `mask` unless that is empty.
/// Nothing if there are fewer than `least_count`.
std::optional<int> median_reading(const DepthImage& depth, const MaskImage& mask = {},
                                  std::size_t least_count = 1);

/// Of the pixels that have a reading, if any has.
std::optional<double> median_depth_m(const DepthImage& depth, const Camera& camera);

/// Whether nodes recorded them all for one take.
bool is_one_nodes_take(std::span<const Footage> cameras);

/// The usual time between frames; that of 30 a second for fewer than two.
std::int64_t frame_period_us(std::span<const std::int64_t> times_us);

/// The index of the time nearest to `time_us`. `times_us` is in order, and not empty.
std::size_t nearest_time(std::span<const std::int64_t> times_us, std::int64_t time_us);

/// Puts images in order of their `time_us`, drops any that repeats a time, and returns the times.
template <typename Entry>
std::vector<std::int64_t> sort_by_time(std::vector<Entry>& entries) {
  std::ranges::stable_sort(entries, {}, &Entry::time_us);
  const auto repeats = [](const Entry& a, const Entry& b) { return b.time_us - a.time_us < 500; };
  entries.erase(std::unique(entries.begin(), entries.end(), repeats), entries.end());
  std::vector<std::int64_t> times_us(entries.size());
  std::ranges::transform(entries, times_us.begin(), &Entry::time_us);
  return times_us;
}

}  // namespace telemesh
