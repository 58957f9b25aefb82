#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace telemesh {

/// A WAV file of one channel of 16-bit PCM. Throws InputError for more samples than one can hold.
std::string encode_wav(std::span<const std::int16_t> samples, int samples_per_second);

}  // namespace telemesh
