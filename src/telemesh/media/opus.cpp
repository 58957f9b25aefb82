#include "telemesh/media/opus.h"

#include <opus/opus.h>

#include <stdexcept>

namespace telemesh {

SoundEncoder::SoundEncoder(int bits_per_second)
    : encoder_(opus_encoder_create(kSoundRate, 1, OPUS_APPLICATION_AUDIO, nullptr),
               opus_encoder_destroy) {
  if (!encoder_) throw std::bad_alloc();
  opus_encoder_ctl(encoder_.get(), OPUS_SET_BITRATE_REQUEST, bits_per_second);
}

std::string SoundEncoder::encode(std::span<const std::int16_t> samples) {
  std::array<unsigned char, 1500> packet{};
  const int size = opus_encode(encoder_.get(), samples.data(), static_cast<int>(samples.size()),
                               packet.data(), packet.size());
  if (size < 0) throw std::invalid_argument(opus_strerror(size));
  return {packet.begin(), packet.begin() + size};
}

int SoundEncoder::delay_samples() const {
  opus_int32 samples = 0;
  opus_encoder_ctl(encoder_.get(), OPUS_GET_LOOKAHEAD_REQUEST, &samples);
  return samples;
}

SoundDecoder::SoundDecoder()
    : decoder_(opus_decoder_create(kSoundRate, 1, nullptr), opus_decoder_destroy) {
  if (!decoder_) throw std::bad_alloc();
}

Result<std::vector<std::int16_t>> SoundDecoder::decode(std::string_view packet) {
  constexpr int kLongestPacket = 6 * kSamplesInPacket;
  std::vector<std::int16_t> samples(kLongestPacket);
  const int count =
      opus_decode(decoder_.get(), reinterpret_cast<const unsigned char*>(packet.data()),
                  static_cast<int>(packet.size()), samples.data(), kLongestPacket, 0);
  if (count < 0 || packet.empty()) return Error{"a packet of sound is damaged"};
  samples.resize(count);
  return samples;
}

}  // namespace telemesh
