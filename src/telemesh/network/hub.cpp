#include "telemesh/network/hub.h"

#include "telemesh/network/limits.h"

namespace telemesh {

Room* Hub::open(const std::string& name) {
  if (rooms_.size() >= ServerLimits::kRooms && !rooms_.contains(name)) return nullptr;
  Entry& entry = rooms_.try_emplace(name, counts_).first->second;
  if (bus_ != nullptr && !entry.bridge) entry.bridge.emplace(name, entry.room, *bus_);
  return &entry.room;
}

Room* Hub::find(const std::string& name) {
  const auto found = rooms_.find(name);
  return found == rooms_.end() ? nullptr : &found->second.room;
}

std::size_t Hub::companion_count() const {
  std::size_t count = 0;
  for (const auto& [name, entry] : rooms_) count += entry.room.companion_count();
  return count;
}

void Hub::announce(const std::string& name, Moment now) {
  Entry& entry = rooms_.at(name);
  if (entry.bridge && entry.room.viewer_count() <= 1) entry.bridge->refresh(now);
}

void Hub::receive(std::string_view subject, std::string_view bytes, Moment now) {
  for (auto& [name, entry] : rooms_) {
    if (entry.bridge) entry.bridge->receive(subject, bytes, now);
  }
}

void Hub::refresh(Moment now) {
  std::erase_if(rooms_, [](const auto& named) {
    return named.second.room.seat_count() + named.second.room.sender_count() == 0;
  });
  for (auto& [name, entry] : rooms_) {
    if (entry.bridge) entry.bridge->refresh(now);
    entry.room.end_waits(now);
    entry.room.refresh();
    for (const Needs& needs : entry.room.pass_on_needs(now)) {
      if (entry.bridge) entry.bridge->pass_on(needs);
    }
  }
}

std::size_t Hub::member_count() const {
  std::size_t count = 0;
  for (const auto& [name, entry] : rooms_)
    count += entry.room.viewer_count() + entry.room.sender_count();
  return count;
}

std::vector<RoomGauges> Hub::gauges() const {
  std::vector<RoomGauges> gauges;
  gauges.reserve(rooms_.size());
  for (const auto& [name, entry] : rooms_) {
    gauges.push_back({name, entry.room.viewer_count(), entry.room.sender_count(),
                      entry.bridge && entry.bridge->follows()});
  }
  return gauges;
}

}  // namespace telemesh
