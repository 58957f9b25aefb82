#include "telemesh/pipelines/room_recorder.h"

#include <algorithm>
#include <utility>

namespace telemesh {

void RoomRecorder::add(const Packet& packet, std::int64_t now_us) {
  MessageHeader header = packet.header;
  Sender& sender = senders_[header.sender];
  if (header.track == Track::kPerformer) {
    sender.is_present = !header.is_last;
    if (header.is_last && sender.frames > 0) was_last_leaving_final_ = !header.is_lost;
    if (header.is_lost && sender.frames > 0) ++losses_;
    if (!header.is_last && sender.card != packet.payload()) {
      sender.card = packet.payload();
      sender.is_card_written = false;
    }
  } else if (is_mesh_track(header.track)) {
    if (sender.last_frame && header.timestamp_us <= sender.last_frame->timestamp_us &&
        header.number <= sender.last_frame->number)
      return;
    if (sender.frames == frame_limit_) return;
    sender.last_frame = header;
    header.number = sender.frames++;
    most_frames_ = std::max(most_frames_, sender.frames);
    write(sender, header, packet.payload(), now_us);
  } else if (header.track == Track::kAudio && start_us_ &&
             header.timestamp_us > sender.last_sound_us) {
    sender.last_sound_us = header.timestamp_us;
    header.number = sender.sounds++;
    write(sender, header, packet.payload(), now_us);
  }
}

void RoomRecorder::write(Sender& sender, MessageHeader header, std::string_view payload,
                         std::int64_t now_us) {
  if (!sender.shift_us) {
    // A sender's own word on when its frame came is better than when it got here, if it is sane.
    constexpr std::int64_t kOldestUs = 5'000'000;
    const bool is_sane = header.arrival_us > now_us - kOldestUs && header.arrival_us <= now_us;
    const std::int64_t at_us = is_sane ? header.arrival_us : now_us;
    start_us_ = start_us_.value_or(at_us);
    sender.shift_us = at_us - *start_us_ - header.timestamp_us;
  }
  header.timestamp_us += *sender.shift_us;
  header.arrival_us = 0;
  if (!std::exchange(sender.is_card_written, true)) {
    write_(
        write_message({.sender = header.sender, .timestamp_us = header.timestamp_us}, sender.card));
  }
  write_(write_message(header, payload));
}

void RoomRecorder::lose_all() {
  for (auto& [number, sender] : senders_) sender.is_present = false;
  was_last_leaving_final_ = false;
}

bool RoomRecorder::is_complete() const {
  return most_frames_ == frame_limit_ ||
         (was_last_leaving_final_ && std::ranges::none_of(senders_, [](const auto& entry) {
            return entry.second.is_present && entry.second.frames > 0;
          }));
}

}  // namespace telemesh
