#include "telemesh/network/outbox.h"

#include <algorithm>
#include <set>

#include "telemesh/codec/link_report.h"
#include "telemesh/network/limits.h"

namespace telemesh {
namespace {

constexpr std::chrono::seconds kWaitForLight = 2 * Outbox::kLongestWait;

bool is_full_track(Track track) { return is_mesh_track(track) && !is_light_track(track); }

}  // namespace

void Outbox::subscribe(Subscription subscription) {
  const std::vector<Track>& ladder = subscription.ladder;
  const bool is_step_down = subscription.chooses && ladder != subscription_.ladder &&
                            !ladder.empty() && !is_full_track(ladder[0]);
  if (is_step_down) drop_meshes();
  subscription_ = std::move(subscription);
  rung_ = 0;
  for (auto& [sender, open] : open_) {
    std::erase_if(open.others, [&](Track track) { return !subscription_.tracks.has(track); });
    if (std::ranges::count(subscription_.ladder, open.on_ladder) == 0) open.on_ladder.reset();
  }
}

void Outbox::drop_meshes() {
  std::erase_if(queue_, [&](const Waiting& waiting) {
    if (!is_mesh_track(waiting.packet->header.track)) return false;
    bytes_ -= waiting.packet->bytes.size();
    return true;
  });
  for (auto& [sender, open] : open_) {
    if (!(open.on_ladder && is_spectral_track(*open.on_ladder))) open.on_ladder.reset();
    open.since.reset();
    for (const Track track : kMeshTracks) open.others.erase(track);
  }
}

bool Outbox::is_at_poses() const {
  return subscription_.chooses && !subscription_.ladder.empty() &&
         subscription_.ladder[0] == Track::kPose;
}

bool Outbox::is_behind(Moment now) const {
  return !queue_.empty() && (bytes_ > kMostBytes || now - queue_.front().since > kLongestWait);
}

std::size_t Outbox::fall_back(Moment now) {
  // Who came and went must still be told, but only the last word about each.
  std::deque<Waiting> kept;
  std::set<std::uint32_t> told;
  bytes_ = 0;
  for (auto waiting = queue_.rbegin(); waiting != queue_.rend(); ++waiting) {
    const MessageHeader& header = waiting->packet->header;
    if (header.track != Track::kPerformer || !told.insert(header.sender).second) continue;
    kept.push_front({waiting->packet, now});
    bytes_ += waiting->packet->bytes.size();
  }
  const std::size_t dropped = queue_.size() - kept.size();
  queue_ = std::move(kept);
  open_.clear();
  is_stalled_ = true;

  if (was_last_step_up_ && now - last_step_ < kFirstPatience) {
    patience_ = std::min(2 * patience_, 16 * kFirstPatience);
  }
  if (!subscription_.chooses && rung_ + 1 < subscription_.ladder.size()) ++rung_;
  last_step_ = now;
  was_last_step_up_ = false;
  return dropped;
}

std::optional<Track> Outbox::best_of(const TrackSet& available, bool awaits_light) const {
  std::optional<Track> best;
  for (std::size_t rung = 0; rung < subscription_.ladder.size(); ++rung) {
    if (!available.has(subscription_.ladder[rung])) continue;
    if (awaits_light && rung > 0 && is_full_track(subscription_.ladder[rung])) continue;
    best = subscription_.ladder[rung];
    if (rung >= rung_) break;
  }
  // A sender that is held to the light level is better seen so than not at all.
  if (!best && !subscription_.ladder.empty() && is_mesh_track(subscription_.ladder[0]) &&
      available.has(light_track_of(subscription_.ladder[0]))) {
    best = light_track_of(subscription_.ladder[0]);
  }
  return best;
}

bool Outbox::admits(const MessageHeader& header, const TrackSet& available, Moment now) {
  if (header.track == Track::kPerformer) {
    if (header.is_last) open_.erase(header.sender);
    return true;
  }
  OpenTracks& open = open_[header.sender];
  if (is_at_poses() && available.has(Track::kPose) &&
      (header.track == Track::kPose || header.track == Track::kSkeleton)) {
    // The second connection has the poses, and they say all that skeletons do.
    open.others.erase(header.track);
    return false;
  }
  if (subscription_.tracks.has(header.track)) {
    if (header.is_key) open.others.insert(header.track);
    return open.others.contains(header.track);
  }
  // The light level is made when it is asked for, and the full one would meanwhile flood the link.
  open.since = open.since.value_or(now);
  const bool awaits_light = subscription_.chooses && now - *open.since < kWaitForLight;
  if (header.is_key && header.track == best_of(available, awaits_light)) {
    open.on_ladder = header.track;
  } else if (header.is_key && header.track == open.on_ladder) {
    open.on_ladder.reset();
  }
  if (header.is_key && is_mesh_track(header.track))
    open.passed_over = awaits_light && !open.on_ladder ? std::optional(now) : std::nullopt;
  return header.track == open.on_ladder;
}

std::size_t Outbox::offer(const SharedPacket& packet, const TrackSet& available, Moment now) {
  const std::size_t dropped = is_behind(now) ? fall_back(now) : 0;
  if (rung_ > 0 && now - last_step_ > patience_) {
    --rung_;
    last_step_ = now;
    was_last_step_up_ = true;
  }
  const MessageHeader& header = packet->header;
  if (header.track == Track::kPerformer) goodbyes_.erase(header.sender);
  if (is_mesh_track(header.track) && !available.has(Track::kPose)) poseless_seen_ = now;
  if (poseless_seen_ && now - *poseless_seen_ > kLongestWait) poseless_seen_.reset();
  if (const auto transfer = transfers_.find(header.sender);
      is_farewell(header) && transfer != transfers_.end()) {
    if (!header.is_lost && transfer->second.has_next() &&
        goodbyes_.size() < ServerLimits::kSendersInRoom) {
      goodbyes_[header.sender] = packet;
      open_.erase(header.sender);
      return dropped;
    }
    transfers_.erase(transfer);
  }
  if (header.track != Track::kAsset && admits(header, available, now)) {
    queue_.push_back({packet, now});
    bytes_ += packet->bytes.size();
  }
  return dropped;
}

void Outbox::catch_up(const NewestGroups& groups, Moment now) {
  const TrackSet available = groups.tracks();
  groups.for_each([&](const SharedPacket& packet) { offer(packet, available, now); });
}

bool Outbox::give_up_waiting(std::uint32_t sender, const NewestGroups& groups, Moment now) {
  const auto open = open_.find(sender);
  if (open == open_.end() || now - open->second.passed_over.value_or(now) < kWaitForLight)
    return false;
  open->second.passed_over.reset();
  if (open->second.on_ladder) return false;
  const TrackSet available = groups.tracks();
  groups.for_each([&](const SharedPacket& packet) {
    const Track track = packet->header.track;
    if (is_mesh_track(track) && !subscription_.tracks.has(track)) offer(packet, available, now);
  });
  return true;
}

void Outbox::send_asset(std::uint32_t sender, std::shared_ptr<const AssetPieces> pieces) {
  if (pieces && !sends_asset(sender, pieces.get())) transfers_[sender] = {std::move(pieces)};
}

bool Outbox::sends_asset(std::uint32_t sender, const AssetPieces* pieces) const {
  const auto transfer = transfers_.find(sender);
  return transfer != transfers_.end() && transfer->second.pieces.get() == pieces;
}

bool Outbox::empty() const {
  return queue_.empty() && goodbyes_.empty() &&
         std::ranges::none_of(transfers_,
                              [](const auto& entry) { return entry.second.has_next(); });
}

SharedPacket Outbox::pop_piece() {
  for (auto& [sender, transfer] : transfers_) {
    if (transfer.has_next()) return (*transfer.pieces)[transfer.sent++];
    if (auto goodbye = goodbyes_.extract(sender)) {
      transfers_.erase(goodbye.key());
      return std::move(goodbye.mapped());
    }
  }
  return nullptr;
}

SharedPacket Outbox::pop() {
  is_stalled_ = false;
  if (queue_.empty()) return pop_piece();
  SharedPacket packet = std::move(queue_.front().packet);
  queue_.pop_front();
  bytes_ -= packet->bytes.size();
  return packet;
}

TrackSet Outbox::demand() const {
  TrackSet tracks = subscription_.tracks;
  if (!is_stalled_ && rung_ < subscription_.ladder.size()) tracks.add(subscription_.ladder[rung_]);
  // A step up waits for the next key, and until then the old level must go on.
  for (const auto& [sender, open] : open_) {
    if (!is_stalled_ && open.on_ladder) tracks.add(*open.on_ladder);
  }
  if (is_at_poses() && poseless_seen_ && subscription_.ladder.size() > 1)
    tracks.add(subscription_.ladder[1]);
  if (subscription_.chooses) tracks.add(Track::kPose);
  if (!transfers_.empty()) tracks.add(Track::kAsset);
  return tracks;
}

}  // namespace telemesh
