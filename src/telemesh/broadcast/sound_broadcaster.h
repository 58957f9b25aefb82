#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/media/opus.h"
#include "telemesh/media/wav_reader.h"

namespace telemesh {

/// Turns a take's sound into messages of the audio track, a frame's worth at a time.
class SoundBroadcaster {
 public:
  /// The file's first sample is at `start_us` on the take's clock. Throws InputError.
  SoundBroadcaster(std::uint32_t sender, std::filesystem::path wav, std::int64_t start_us);

  /// The packets not yet given that sound between these two times of the take. Going back in time
  /// starts over. `shift_us` is added to their timestamps.
  std::vector<std::string> encode(std::int64_t from_us, std::int64_t to_us,
                                  std::int64_t shift_us = 0);

 private:
  std::uint32_t sender_;
  std::filesystem::path path_;
  std::int64_t start_us_;
  std::optional<WavReader> reader_;
  SoundEncoder encoder_;
  std::int64_t packets_read_ = 0;
  std::int64_t last_from_us_ = 0;
  std::int64_t last_shift_us_ = 0;
  int number_ = 0;
};

}  // namespace telemesh
