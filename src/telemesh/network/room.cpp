#include "telemesh/network/room.h"

#include "telemesh/network/limits.h"

namespace telemesh {

Room::Seat Room::add_viewer(Member& member, std::string name, Subscription subscription,
                            Moment now) {
  const auto seat =
      viewers_.insert(viewers_.end(), {&member, std::move(name), Outbox(std::move(subscription))});
  for (const auto& [sender, groups] : streams_) seat->outbox.catch_up(groups, now);
  TrackSet demand = demand_;
  demand.add(seat->outbox.demand());
  set_demand(demand, true);
  has_newcomer_ = true;
  return seat;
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
  const std::uint32_t sender = packet->header.sender;
  NewestGroups& groups = streams_[sender];
  const bool is_usable = groups.add(packet, now);
  const TrackSet available = groups.tracks();
  if (!groups.has_card()) streams_.erase(sender);
  if (!is_usable) return;
  if (relay_ && is_own(sender)) relay_(packet);
  for (Viewer& viewer : viewers_) {
    counts_->dropped_messages += viewer.outbox.offer(packet, available, now);
    if (!viewer.outbox.empty()) viewer.member->wake();
  }
}

void Room::interrupt(std::uint32_t sender) {
  if (is_showing(sender)) streams_[sender].interrupt();
}

void Room::set_elsewhere(Roster roster, const TrackSet& demand) {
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
  set_demand(all.demand, all.roster.viewers > 0);
  if (!std::exchange(has_newcomer_, false) && all.roster == roster_) return;
  roster_ = all.roster;
  const std::string text = write_control(roster_);
  for (const Viewer& viewer : viewers_) viewer.member->tell(text);
}

Presence Room::presence() const {
  Presence presence{.roster = {viewers_.size()}};
  for (const Viewer& viewer : viewers_) {
    presence.demand.add(viewer.outbox.demand());
    if (!viewer.name.empty() && presence.roster.names.size() < Roster::kMostNames) {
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
