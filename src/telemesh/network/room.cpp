#include "telemesh/network/room.h"

#include <algorithm>

#include "telemesh/network/limits.h"

namespace telemesh {

Room::Seat Room::add_viewer(Member& member, std::string name, Subscription subscription, Moment now,
                            Standing standing) {
  const auto added = viewers_.insert(
      viewers_.end(), {&member, std::move(name), Outbox({.ladder = {}, .tracks = {}}), standing});
  if (standing == Standing::kViewer) {
    seat(added, std::move(subscription), now);
  } else if (standing == Standing::kCompanion) {
    added->outbox.subscribe(std::move(subscription));
  }
  return added;
}

void Room::seat(Seat seat, Subscription subscription, Moment now) {
  seat->standing = Standing::kViewer;
  seat->outbox = Outbox(std::move(subscription));
  for (const auto& [sender, groups] : streams_) seat->outbox.catch_up(groups, now);
  TrackSet demand = demand_;
  demand.add(seat->outbox.demand());
  set_demand(demand, true);
  has_newcomer_ = true;
}

std::size_t Room::companion_count() const {
  return static_cast<std::size_t>(
      std::ranges::count(viewers_, Standing::kCompanion, &Viewer::standing));
}

Offer Room::offer(bool takes_jpeg, Moment now) const {
  Offer offer;
  for (const auto& [sender, groups] : streams_) groups.rates().add_to(offer, takes_jpeg, now);
  return offer;
}

std::vector<Needs> Room::pass_on_needs(Moment now) {
  std::vector<const AssetFeed*> feeds;
  for (const Viewer& viewer : viewers_) {
    if (viewer.feed.is_active()) feeds.push_back(&viewer.feed);
  }
  // A sender here is mostly at work on what is lacked, and need not hear of it often.
  const bool tells_lacks = now - told_lacks_ >= std::chrono::seconds(1);
  if (tells_lacks) told_lacks_ = now;
  std::vector<Needs> elsewhere;
  for (const auto& [sender, groups] : streams_) {
    Needs needs = store_.take_needs(sender, feeds, now);
    if (!groups.tracks().has(Track::kPose)) needs.questions.clear();
    if (is_own(sender) && !tells_lacks) needs.lacks.clear();
    if (needs.empty()) continue;
    is_own(sender) ? senders_[sender]->ask(needs) : elsewhere.push_back(std::move(needs));
  }
  store_.sweep(now);
  return elsewhere;
}

void Room::publish_asset(const SharedPacket& packet, Moment now) {
  const std::uint32_t sender = packet->header.sender;
  if (!is_showing(sender) || !store_.add(*packet, now)) return;
  if (relay_ && is_own(sender)) relay_(packet);
  for (Viewer& viewer : viewers_) {
    if (viewer.feed.is_active()) viewer.member->wake();
  }
}

std::shared_ptr<const AssetPieces> Room::asset_of(std::uint32_t sender) const {
  const auto stream = streams_.find(sender);
  return stream == streams_.end() ? nullptr : stream->second.asset();
}

bool Room::add_sender(std::uint32_t sender, Member& member, Moment now) {
  if (is_own(sender)) {
    senders_[sender]->replace();
  } else if (senders_.size() >= ServerLimits::kSendersInRoom) {
    return false;
  }
  publish(farewell_packet(sender, true), now);
  senders_[sender] = &member;
  member.want(demand_, is_watched_);
  return true;
}

void Room::remove_sender(std::uint32_t sender, Moment now) {
  publish(farewell_packet(sender, true), now);
  senders_.erase(sender);
}

void Room::publish(const SharedPacket& packet, Moment now) {
  const Track track = packet->header.track;
  if (track == Track::kNamedAsset || track == kAdviceTrack) return publish_asset(packet, now);
  if (track == kPaddingTrack || track == kReportTrack) return;
  const std::uint32_t sender = packet->header.sender;
  NewestGroups& groups = streams_[sender];
  const bool is_usable = groups.add(packet, now);
  const TrackSet available = groups.tracks();
  if (!groups.has_card()) streams_.erase(sender);
  if (!is_usable) return;
  if (relay_ && is_own(sender)) relay_(packet);
  for (Viewer& viewer : viewers_) {
    if (viewer.standing == Standing::kMeasured) continue;
    counts_->dropped_messages += viewer.outbox.offer(packet, available, now);
    if (!viewer.outbox.empty()) viewer.member->wake();
  }
}

void Room::edit(const CageEdit& edit) {
  const auto stream = streams_.find(edit.sender);
  if (stream == streams_.end() || !stream->second.tracks().has(Track::kCage)) return;
  if (is_own(edit.sender)) {
    senders_[edit.sender]->edit(edit);
  } else if (edit_relay_) {
    edit_relay_(edit);
  }
}

void Room::interrupt(std::uint32_t sender) {
  if (is_showing(sender)) streams_[sender].interrupt();
}

void Room::set_elsewhere(Roster roster, const TrackSet& demand, std::size_t companions) {
  companions_elsewhere_ = companions;
  roster_elsewhere_ = std::move(roster);
  demand_elsewhere_ = demand;
  TrackSet all = demand_;
  all.add(demand);
  set_demand(all, is_watched_ || roster_elsewhere_.viewers > 0);
}

void Room::set_demand(const TrackSet& demand, bool is_watched) {
  if (demand == demand_ && is_watched == is_watched_) return;
  demand_ = demand;
  is_watched_ = is_watched;
  for (const auto& [sender, member] : senders_) member->want(demand_, is_watched_);
}

void Room::refresh() {
  Presence all = presence();
  all.demand.add(demand_elsewhere_);
  all.roster.add(roster_elsewhere_);
  // A viewer whose main connection is being opened again still watches.
  set_demand(all.demand,
             all.roster.viewers > 0 || (is_watched_ && all.companions + companions_elsewhere_ > 0));
  if (!std::exchange(has_newcomer_, false) && all.roster == roster_) return;
  roster_ = all.roster;
  const std::string text = write_control(roster_);
  for (const Viewer& viewer : viewers_) {
    if (viewer.standing == Standing::kViewer) viewer.member->tell(text);
  }
}

void Room::end_waits(Moment now) {
  for (Viewer& viewer : viewers_) {
    for (const auto& [sender, groups] : streams_) {
      if (viewer.outbox.give_up_waiting(sender, groups, now)) viewer.member->wake();
    }
  }
}

Presence Room::presence() const {
  Presence presence;
  for (const Viewer& viewer : viewers_) {
    presence.demand.add(viewer.outbox.demand());
    ++(viewer.standing == Standing::kViewer ? presence.roster.viewers : presence.companions);
    if (viewer.standing == Standing::kViewer && !viewer.name.empty() &&
        presence.roster.names.size() < Roster::kMostNames) {
      presence.roster.names.push_back(viewer.name);
    }
  }
  for (const auto& [sender, groups] : streams_) {
    if (is_own(sender)) {
      presence.senders.push_back(sender);
      continue;
    }
    for (const Viewer& viewer : viewers_) {
      if (!viewer.outbox.sends_asset(sender, groups.asset().get())) continue;
      presence.assets[sender] = static_cast<std::uint32_t>(groups.asset()->size());
      break;
    }
  }
  return presence;
}

void Room::for_each_own_packet(FunctionRef<void(const SharedPacket&)> visit) const {
  for (const auto& [sender, groups] : streams_) {
    if (is_own(sender)) groups.for_each(visit);
  }
}

}  // namespace telemesh
