#pragma once

#include <map>
#include <vector>

#include "telemesh/core/function_ref.h"
#include "telemesh/network/asset_pieces.h"
#include "telemesh/network/track_rates.h"

namespace telemesh {

/// What a newcomer needs of one sender: its card, each track from its last key on, and its asset.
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

  [[nodiscard]] const TrackRates& rates() const { return rates_; }

  /// What has come of its asset. Another card, or a farewell, begins a new one.
  [[nodiscard]] std::shared_ptr<const AssetPieces> asset() const { return asset_; }

  /// The card first, and not the asset.
  void for_each(FunctionRef<void(const SharedPacket&)> visit) const;

 private:
  struct Group {
    std::vector<SharedPacket> packets;
    std::size_t bytes = 0;
    Moment last_added;
  };

  SharedPacket card_;
  std::shared_ptr<AssetPieces> asset_;
  std::map<Track, Group> groups_;
  TrackRates rates_;
};

}  // namespace telemesh
