#include "telemesh/pipelines/room_recorder.h"

#include <algorithm>
#include <utility>

#include "telemesh/codec/model_frame.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/codec/spectral_frame.h"
#include "telemesh/codec/spectral_head.h"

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
    add_card(sender, packet);
  } else if (header.track == Track::kSkeleton && !sender.is_avatar) {
    add_skeleton(sender, packet, now_us);
  } else if (header.track == Track::kSkeleton) {
    add_frame(sender, header, packet.payload(), now_us);
  } else if (is_mesh_track(header.track) && !sender.is_avatar) {
    add_mesh(sender, packet, now_us);
  } else if (is_spectral_track(header.track)) {
    add_spectral(sender, packet, now_us);
  } else if (header.track == Track::kModel) {
    add_model(sender, packet, now_us);
  } else if (header.track == Track::kPose && !(insists_on_meshes_ && sender.has_meshes)) {
    sender.poses.add_pose(packet, now_us);
    if (!sender.card.empty()) write_poses(sender, sender.poses.take_overdue(now_us), now_us);
  } else if (header.track == Track::kAudio && (start_us_ || sender.poses.has_stored_mesh()) &&
             header.timestamp_us > sender.last_sound_us && !is_complete()) {
    sender.last_sound_us = header.timestamp_us;
    header.number = sender.sounds++;
    write(sender, header, packet.payload(), now_us);
  }
}

void RoomRecorder::add_card(Sender& sender, const Packet& packet) {
  const MessageHeader& header = packet.header;
  const bool has_performed = sender.frames > 0 || !sender.poses.empty();
  sender.is_present = !header.is_last;
  if (header.is_last && has_performed) was_last_leaving_final_ = !header.is_lost;
  if (header.is_lost && has_performed) ++losses_;
  if (header.is_last || sender.card == packet.payload()) return;
  sender.card = packet.payload();
  sender.is_card_written = false;
  const Result<PerformerCard> card = read_performer_card(sender.card);
  sender.is_avatar = card && !card->avatar.empty();
}

bool RoomRecorder::add_frame(Sender& sender, MessageHeader header, std::string_view payload,
                             std::int64_t now_us) {
  if (comes_again(header, sender.last_frame) || sender.frames == frame_limit_) return false;
  sender.last_frame = header;
  header.number = sender.frames++;
  most_frames_ = std::max(most_frames_, sender.frames);
  write(sender, header, payload, now_us);
  return true;
}

void RoomRecorder::add_mesh(Sender& sender, const Packet& packet, std::int64_t now_us) {
  const MessageHeader& header = packet.header;
  const bool goes_on =
      !sender.needs_key && sender.last_frame && sender.last_frame->track == header.track;
  if (!header.is_key && !goes_on) return;
  const std::vector<Packet> passed = sender.poses.take_up_to(header.timestamp_us);
  const bool follows_gap =
      sender.last_frame &&
      (sender.needs_key ||
       header.timestamp_us - sender.last_frame->timestamp_us > PoseBacklog::kLongestGapUs);
  if (header.is_key && follows_gap && !insists_on_meshes_) write_poses(sender, passed, now_us);
  sender.has_meshes = true;
  if (add_frame(sender, header, packet.payload(), now_us)) sender.needs_key = false;
}

void RoomRecorder::add_model(Sender& sender, const Packet& packet, std::int64_t now_us) {
  MessageHeader header = packet.header;
  if (header.is_key) {
    sender.needs_key = !add_frame(sender, header, packet.payload(), now_us);
  } else if (!sender.needs_key && sender.frames > 0) {
    header.number = sender.frames - 1;
    write(sender, header, packet.payload(), now_us);
  }
  if (sender.needs_key) return;
  for (std::string& name : assets_named_in({packet.header, packet.payload()}))
    wants_.emplace_back(header.sender, std::move(name));
}

void RoomRecorder::add_spectral(Sender& sender, const Packet& packet, std::int64_t now_us) {
  const MessageHeader& header = packet.header;
  const bool goes_on = sender.last_frame && sender.last_frame->track == header.track;
  if ((header.is_key || goes_on) && add_frame(sender, header, packet.payload(), now_us) &&
      header.is_key)
    wants_.emplace_back(header.sender, spectral_object_named_in(packet.payload()));
}

void RoomRecorder::write_poses(Sender& sender, const std::vector<Packet>& poses,
                               std::int64_t now_us) {
  if (!sender.poses.has_stored_mesh()) return;
  for (const Packet& pose : poses) {
    if (comes_again(pose.header, sender.last_frame) || sender.frames == frame_limit_) continue;
    for (const Asset& mesh : sender.poses.take_stored_meshes())
      write_asset(pose.header.sender, mesh, Track::kNamedAsset);
    add_frame(sender, pose.header, pose.payload(), now_us);
    sender.needs_key = true;
  }
}

void RoomRecorder::flush_poses(std::int64_t now_us) {
  for (auto& [number, sender] : senders_) {
    const bool are_needed = !sender.has_meshes || sender.needs_key || sender.poses.is_long();
    if (are_needed && !sender.card.empty()) write_poses(sender, sender.poses.take_all(), now_us);
  }
}

bool RoomRecorder::lacks_stored_mesh() const {
  return std::ranges::any_of(senders_, [](const auto& entry) {
    const Sender& sender = entry.second;
    return sender.frames == 0 && !sender.poses.empty() && !sender.poses.has_stored_mesh();
  });
}

bool RoomRecorder::has_poses() const {
  return std::ranges::any_of(senders_, [](const auto& entry) {
    return !entry.second.poses.empty() && (entry.second.needs_key || !entry.second.has_meshes);
  });
}

void RoomRecorder::add_asset(std::uint32_t sender, Asset asset, bool was_wanted) {
  if (const Result<SpectralHead> head = read_spectral_head(asset.bytes); head && was_wanted) {
    for (std::string& name : head->assets()) wants_.emplace_back(sender, std::move(name));
  }
  was_wanted ? write_asset(sender, asset, Track::kNamedAsset)
             : senders_[sender].poses.add_stored_mesh(std::move(asset));
}

void RoomRecorder::write_asset(std::uint32_t number, const Asset& asset, Track track) {
  if (track == Track::kNamedAsset &&
      !written_assets_.insert(asset.name + std::to_string(number)).second) {
    return;
  }
  Sender& sender = senders_[number];
  if (!std::exchange(sender.is_card_written, true))
    write_(write_message({.sender = number}, sender.card));
  for (const std::string& message : write_asset_messages(number, asset, 0, track)) write_(message);
}

void RoomRecorder::collect(const Packet& packet) {
  if (packet.header.track == Track::kPerformer) {
    // The GLB is exact, and every reader knows it, so a model is fetched only where there is none.
    const Result<PerformerCard> card = read_performer_card(packet.payload());
    if (card && !card->avatar.empty() && card->avatar == card->avatar_model) {
      wants_.emplace_back(packet.header.sender, card->avatar_model);
      return;
    }
  }
  const AssetCollector::News news = assets_.add({packet.header, packet.payload()});
  requests_.insert(requests_.end(), news.senders_to_ask.begin(), news.senders_to_ask.end());
  if (news.arrived) write_asset(packet.header.sender, *news.arrived, Track::kAsset);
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
            return entry.second.is_present &&
                   (entry.second.frames > 0 || !entry.second.poses.empty());
          }));
}

}  // namespace telemesh
