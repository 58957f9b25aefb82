#include "telemesh/network/newest_groups.h"

namespace telemesh {

namespace {

/// Poses come over either of a sender's two connections, so one may pass another.
bool is_overtaken_pose(const MessageHeader& header, const std::vector<SharedPacket>& newest) {
  if (header.track != Track::kPose || newest.empty()) return false;
  const std::int64_t ahead_us = newest.back()->header.timestamp_us - header.timestamp_us;
  return ahead_us > 0 && ahead_us < 5'000'000;
}

}  // namespace

bool NewestGroups::add(const SharedPacket& packet, Moment now) {
  const MessageHeader& header = packet->header;
  if (header.track == Track::kPerformer) {
    const bool was_there = has_card();
    if (header.is_last) {
      asset_.reset();
    } else if (!was_there || card_->payload() != packet->payload()) {
      asset_ = std::make_shared<AssetPieces>();
    }
    card_ = header.is_last ? nullptr : packet;
    if (header.is_last) groups_.clear();
    return was_there || !header.is_last;
  }
  if (header.track == Track::kAsset) return has_card() && asset_->add(packet);
  if (!has_card() || (!header.is_key && !groups_.contains(header.track))) return false;

  Group& group = groups_[header.track];
  if (is_overtaken_pose(header, group.packets)) return false;
  rates_.add(*packet, now);
  if (header.is_key) group = {};
  group.last_added = now;
  group.bytes += packet->bytes.size();
  std::size_t bytes = 0;
  for (const auto& [track, other] : groups_)
    bytes += other.packets.empty() && &other != &group ? 0 : other.bytes;
  constexpr std::size_t kMostPackets = 4096;
  if (bytes > kMostBytes || group.packets.size() == kMostPackets ||
      (!header.is_key && group.packets.empty())) {
    group.packets = {};
  } else {
    group.packets.push_back(packet);
  }

  // A track has ended when the others go on without it. Sound alone proves nothing, because it
  // comes far more often than a slow sender's frames. Nor does a skeleton, which leads its mesh.
  if (header.track != Track::kAudio && header.track != Track::kSkeleton) {
    std::erase_if(groups_, [&](const auto& entry) {
      // The full level goes before the light one of the same frame, so its end shows sooner.
      const bool is_outrun = entry.first == Track::kMesh && is_light_track(header.track);
      return entry.first != Track::kModel &&
             now - entry.second.last_added > std::chrono::milliseconds(is_outrun ? 700 : 1500);
    });
  }
  return true;
}

TrackSet NewestGroups::tracks() const {
  TrackSet tracks;
  for (const auto& [track, group] : groups_) tracks.add(track);
  return tracks;
}

void NewestGroups::for_each(FunctionRef<void(const SharedPacket&)> visit) const {
  if (card_) visit(card_);
  // Skeletons lead their meshes here too.
  for (const bool are_skeletons : {true, false}) {
    for (const auto& [track, group] : groups_) {
      if ((track == Track::kSkeleton) != are_skeletons) continue;
      for (const SharedPacket& packet : group.packets) visit(packet);
    }
  }
}

}  // namespace telemesh
