#include "telemesh/io/wav_writer.h"

#include "telemesh/core/input_error.h"

namespace telemesh {

std::string encode_wav(std::span<const std::int16_t> samples, int samples_per_second) {
  constexpr std::size_t kHeaderBytes = 44;
  constexpr std::size_t kSampleBytes = 2;
  if (samples.size_bytes() > 0xFFFFFFFF - kHeaderBytes) {
    throw InputError("{} samples are more than a WAV file can hold. Record less.", samples.size());
  }
  std::string bytes;
  const auto put = [&](std::size_t value, int size) {
    for (int i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
  };
  const auto rate = static_cast<std::size_t>(samples_per_second);
  bytes += "RIFF";
  put(kHeaderBytes - 8 + samples.size_bytes(), 4);
  bytes += "WAVEfmt ";
  put(16, 4);  // The size of this chunk.
  put(1, 2);   // PCM.
  put(1, 2);   // Channels.
  put(rate, 4);
  put(rate * kSampleBytes, 4);
  put(kSampleBytes, 2);
  put(8 * kSampleBytes, 2);
  bytes += "data";
  put(samples.size_bytes(), 4);
  for (const std::int16_t sample : samples) put(static_cast<std::uint16_t>(sample), 2);
  return bytes;
}

}  // namespace telemesh
