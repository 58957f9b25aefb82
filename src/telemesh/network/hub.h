#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/network/room_bridge.h"

namespace telemesh {

/// A server's rooms. A room exists while anyone is in it.
class Hub {
 public:
  /// `bus` may be null. If not, it must outlive this.
  explicit Hub(Bus* bus) : bus_(bus) {}

  /// Null if there are too many. It stays until a refresh() finds it empty.
  Room* open(const std::string& name);

  /// Null if nobody is in it.
  Room* find(const std::string& name);

  /// Tells the other servers at once that a room has its first viewer or sender.
  void announce(const std::string& name, Moment now);

  void receive(std::string_view subject, std::string_view bytes, Moment now);

  /// Call it a few times a second.
  void refresh(Moment now);

  [[nodiscard]] std::size_t member_count() const;
  [[nodiscard]] std::size_t companion_count() const;
  [[nodiscard]] std::vector<RoomGauges> gauges() const;
  [[nodiscard]] std::optional<bool> is_bus_connected() const {
    return bus_ != nullptr ? std::optional(bus_->is_connected()) : std::nullopt;
  }
  ServerCounts& counts() { return counts_; }

 private:
  struct Entry {
    explicit Entry(ServerCounts& counts) : room(counts) {}
    Room room;
    std::optional<RoomBridge> bridge;
  };

  Bus* bus_;
  ServerCounts counts_;
  std::map<std::string, Entry> rooms_;
};

}  // namespace telemesh
