#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>

#include "telemesh/core/function_ref.h"
#include "telemesh/network/holdings.h"

namespace telemesh {

/// One sender's named assets, as far as they have come, and its advice on who should get which. It
/// reads the names and offsets of pieces, and never their bytes. Beyond its bounds it forgets the
/// asset that was last sent or published longest ago.
class AssetShelf {
 public:
  static constexpr std::size_t kMostBytes = std::size_t{256} << 20;
  static constexpr std::size_t kMostAssets = 1024;

  /// False unless the piece adds to what is here.
  bool add(std::string_view payload);
  void add(const Asset& asset) {
    add(write_asset_slice(asset.name, asset.bytes.size(), asset.bytes, 0, asset.bytes.size()));
  }

  /// How many bytes of it are here, and whether that is all.
  [[nodiscard]] std::size_t size_of(AssetKey key) const;
  [[nodiscard]] bool is_whole(AssetKey key) const;

  /// A message with up to `size` bytes from `offset` on. Null if none of them is here.
  SharedPacket piece(std::uint32_t sender, AssetKey key, std::size_t offset, std::size_t size);

  void add_advice(const Advice& advice, Moment now);

  /// Absent if the sender has not answered lately. Its advice for those who hold nothing stands.
  [[nodiscard]] std::optional<AssetKey> advice_for(std::uint64_t digest, Moment now) const;

  /// For holdings that the sender has no time to answer for: the latest that it advised to anyone,
  /// and that they lack. 0 if there is none.
  [[nodiscard]] AssetKey any_advice_for(const Holdings& holdings) const;

  /// Whether this question was neither asked nor answered within the last second.
  [[nodiscard]] bool is_open(std::uint64_t digest, Moment now) const;
  void note_question(std::uint64_t digest, Moment now) { answer_to(digest).asked = now; }

 private:
  struct Item {
    Asset asset;
    std::size_t whole_size = 0;
    std::uint64_t used = 0;
  };

  struct Answer {
    std::optional<AssetKey> key;
    Moment answered;
    Moment asked;
  };

  void make_room(AssetKey kept);
  Answer& answer_to(std::uint64_t digest);

  std::map<AssetKey, Item> items_;
  std::size_t bytes_ = 0;
  std::uint64_t turn_ = 0;
  std::map<std::uint64_t, Answer> answers_;
  /// The latest first.
  std::deque<AssetKey> advised_;
};

/// By sender.
using AssetShelves = std::map<std::uint32_t, AssetShelf>;

}  // namespace telemesh
