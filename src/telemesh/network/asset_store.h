#pragma once

#include <map>
#include <vector>

#include "telemesh/network/asset_feed.h"

namespace telemesh {

/// A room's named assets: a shelf for each sender, and what its viewers need of each.
class AssetStore {
 public:
  /// So long a shelf outlasts its sender, for the viewers who are still fetching from it.
  static constexpr std::chrono::seconds kAfterlife{30};

  /// A piece or a piece of advice. False if it is nothing new.
  bool add(const Packet& packet, Moment now);

  /// The sender is there. Others' shelves are dropped in time.
  void keep(std::uint32_t sender, Moment now);

  /// Another server's viewers have these questions for a sender here.
  void add_questions(const Needs& needs);

  /// The questions that most viewers share come first, and the rest take turns. None is given twice
  /// within a second.
  Needs take_needs(std::uint32_t sender, const std::vector<const AssetFeed*>& feeds, Moment now);

  /// The pieces that another server lacks, up to 4 MiB.
  void for_each_lacked(const Needs& needs, FunctionRef<void(const SharedPacket&)> visit);

  /// The advice for those who hold nothing, and its asset.
  void for_each_first(std::uint32_t sender, FunctionRef<void(const SharedPacket&)> visit);

  /// Drops the shelves of those who have been gone for long.
  void sweep(Moment now);

  AssetShelves& shelves() { return shelves_; }

 private:
  struct Keeping {
    Moment last_seen;
    /// From other servers.
    Needs elsewhere;
    std::size_t turn = 0;
  };

  AssetShelves shelves_;
  std::map<std::uint32_t, Keeping> keepings_;
};

}  // namespace telemesh
