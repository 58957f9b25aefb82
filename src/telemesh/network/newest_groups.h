#pragma once

#include <map>
#include <vector>

#include "telemesh/core/function_ref.h"
#include "telemesh/network/packet.h"

namespace telemesh {

/// What a newcomer needs of one sender: its card, and each track from its last key on.
class NewestGroups {
 public:
  /// A longer group is passed on, but not kept.
  static constexpr std::size_t kMostBytes = std::size_t{32} << 20;

  /// Returns whether the packet can be decoded after those before it. A farewell forgets all.
  bool add(const SharedPacket& packet, Moment now);

  /// Messages were lost, so each track has to begin again with a key.
  void interrupt() { groups_.clear(); }

  [[nodiscard]] bool has_card() const { return card_ != nullptr; }

  /// Those that the sender is sending now.
  [[nodiscard]] TrackSet tracks() const;

  /// The card first.
  void for_each(FunctionRef<void(const SharedPacket&)> visit) const;

 private:
  struct Group {
    std::vector<SharedPacket> packets;
    std::size_t bytes = 0;
    Moment last_added;
  };

  SharedPacket card_;
  std::map<Track, Group> groups_;
};

}  // namespace telemesh
