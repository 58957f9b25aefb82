#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

namespace telemesh {

/// Reads a WAV file of any rate, depth and number of channels, a piece at a time, as one channel at
/// kSoundRate.
class WavReader {
 public:
  /// Throws InputError.
  explicit WavReader(const std::filesystem::path& path);
  WavReader(const WavReader&) = delete;
  WavReader& operator=(const WavReader&) = delete;
  ~WavReader();

  /// Fills `samples`, with silence after the end. Returns how many were the file's.
  std::size_t read(std::span<std::int16_t> samples);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace telemesh
