#pragma once

#include <deque>
#include <map>
#include <optional>

#include "telemesh/network/asset_shelf.h"

namespace telemesh {

/// The named assets of one link: what the other end holds and wants, and so which piece is next.
/// What was asked for comes first, and then what the sender advises.
class AssetFeed {
 public:
  void hear(const HoldingsNews& news, Moment now);

  /// The link is a new one, so what was going begins again.
  void rewind() {
    for (auto& [sender, stock] : stocks_) stock.current = 0;
  }

  /// Without this it sends only what is asked for.
  void take_advice() { takes_advice_ = true; }

  /// A piece of up to `size` bytes, from each sender in turn. Null if there is none.
  SharedPacket next(AssetShelves& shelves, std::size_t size, Moment now);

  /// Whether it may have something to send, now or when more has come.
  [[nodiscard]] bool is_active() const { return takes_advice_ || !stocks_.empty(); }

  /// Whether something that was asked for has not all gone.
  [[nodiscard]] bool owes(std::uint32_t sender) const;

  /// What it would ask the sender, if it has nothing to go on with. Null if nothing.
  [[nodiscard]] const Holdings* question(std::uint32_t sender) const;

  /// Adds the assets that it is waiting for.
  void add_lacks(const AssetShelf& shelf, Needs& needs) const;

 private:
  struct Stock {
    Holdings holdings;
    std::deque<AssetKey> wanted;
    /// The one that is going, if any, and how far it is.
    AssetKey current = 0;
    std::size_t offset = 0;
    /// When it last got further, or was left without advice.
    Moment since;
  };

  Stock& stock_of(std::uint32_t sender, Moment now);
  void choose(Stock& stock, const AssetShelf& shelf, Moment now) const;
  SharedPacket next_of(std::uint32_t sender, AssetShelf& shelf, std::size_t size, Moment now);

  std::map<std::uint32_t, Stock> stocks_;
  std::uint32_t last_sender_ = 0;
  bool takes_advice_ = false;
};

}  // namespace telemesh
