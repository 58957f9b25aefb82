#include "telemesh/pipelines/room_recorder.h"

#include <algorithm>
#include <utility>

#include "telemesh/codec/performer_card.h"

namespace telemesh {
namespace {

bool comes_again(const MessageHeader& header, const std::optional<MessageHeader>& last) {
  return last && header.timestamp_us <= last->timestamp_us && header.number <= last->number;
}

}  // namespace

void RoomRecorder::add(const Packet& packet, std::int64_t now_us) {
  MessageHeader header = packet.header;
  Sender& sender = senders_[header.sender];
  collect(packet);
  if (header.track == Track::kPerformer) {
    sender.is_present = !header.is_last;
    if (header.is_last && sender.frames > 0) was_last_leaving_final_ = !header.is_lost;
    if (header.is_lost && sender.frames > 0) ++losses_;
    if (!header.is_last && sender.card != packet.payload()) {
      sender.card = packet.payload();
      sender.is_card_written = false;
      const Result<PerformerCard> card = read_performer_card(sender.card);
      sender.is_avatar = card && !card->avatar.empty();
    }
  } else if (header.track == Track::kSkeleton && !sender.is_avatar) {
    add_skeleton(sender, packet, now_us);
  } else if (sender.is_avatar ? header.track == Track::kSkeleton : is_mesh_track(header.track)) {
    if (comes_again(header, sender.last_frame) || sender.frames == frame_limit_) return;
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

void RoomRecorder::collect(const Packet& packet) {
  const AssetCollector::News news = assets_.add({packet.header, packet.payload()});
  requests_.insert(requests_.end(), news.senders_to_ask.begin(), news.senders_to_ask.end());
  if (!news.arrived) return;
  Sender& sender = senders_[packet.header.sender];
  if (!std::exchange(sender.is_card_written, true))
    write_(write_message({.sender = packet.header.sender}, sender.card));
  for (const std::string& message : write_asset_messages(packet.header.sender, *news.arrived, 0))
    write_(message);
}

void RoomRecorder::add_skeleton(Sender& sender, const Packet& packet, std::int64_t now_us) {
  MessageHeader header = packet.header;
  if (comes_again(header, sender.last_skeleton) || sender.frames == frame_limit_) return;
  sender.last_skeleton = header;
  header.number = sender.skeletons++;
  write(sender, header, packet.payload(), now_us);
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
  assets_.lose_all();
}

bool RoomRecorder::is_complete() const {
  return (most_frames_ == frame_limit_ && !assets_.is_waiting()) ||
         (was_last_leaving_final_ && std::ranges::none_of(senders_, [](const auto& entry) {
            return entry.second.is_present && entry.second.frames > 0;
          }));
}

}  // namespace telemesh
