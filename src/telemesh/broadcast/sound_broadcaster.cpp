#include "telemesh/broadcast/sound_broadcaster.h"

#include "telemesh/codec/message.h"

namespace telemesh {

namespace {

constexpr std::int64_t kPacketUs = std::int64_t{1'000'000} * kSamplesInPacket / kSoundRate;

}  // namespace

SoundBroadcaster::SoundBroadcaster(std::uint32_t sender, std::filesystem::path wav,
                                   std::int64_t start_us)
    : sender_(sender), path_(std::move(wav)), start_us_(start_us), reader_(std::in_place, path_) {}

std::vector<std::string> SoundBroadcaster::encode(std::int64_t from_us, std::int64_t to_us,
                                                  std::int64_t shift_us) {
  if (packets_read_ > 0 && (from_us < last_from_us_ || shift_us != last_shift_us_)) {
    reader_.emplace(path_);
    packets_read_ = 0;
  }
  last_from_us_ = from_us;
  last_shift_us_ = shift_us;
  const std::int64_t delay_us = std::int64_t{1'000'000} * encoder_.delay_samples() / kSoundRate;
  std::vector<std::string> messages;
  std::array<std::int16_t, kSamplesInPacket> samples{};
  while (reader_ && start_us_ + packets_read_ * kPacketUs < to_us) {
    const std::int64_t at_us = start_us_ + packets_read_++ * kPacketUs;
    if (reader_->read(samples) == 0) break;
    if (at_us + kPacketUs <= from_us) continue;
    messages.push_back(write_message({.track = Track::kAudio,
                                      .sender = sender_,
                                      .number = number_++,
                                      .timestamp_us = at_us - delay_us + shift_us},
                                     encoder_.encode(samples)));
  }
  return messages;
}

}  // namespace telemesh
