#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace telemesh {

/// One row of a camera's timestamps.csv.
struct FrameTime {
  int frame = 0;
  std::int64_t timestamp_us = 0;

  bool operator==(const FrameTime&) const = default;
};

/// The time of a frame of a camera without timestamps: 30 frames a second.
constexpr std::int64_t default_timestamp_us(int frame) {
  return (std::int64_t{frame} * 1'000'000 + 15) / 30;
}

/// The rows in order of frame. Throws InputError.
std::vector<FrameTime> read_timestamps(const std::filesystem::path& path);

std::string format_timestamps(std::span<const FrameTime> times);

}  // namespace telemesh
