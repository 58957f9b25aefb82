#include "telemesh/playback/asset_collector.h"

#include <algorithm>

#include "telemesh/codec/performer_card.h"

namespace telemesh {

AssetCollector::News AssetCollector::add(const Message& message) {
  News news;
  const std::uint32_t sender = message.header.sender;
  if (message.header.track == Track::kAsset) {
    add_piece(message, news);
  } else if (message.header.track == Track::kPerformer) {
    const Result<PerformerCard> card = read_performer_card(message.payload);
    if (!card || card->avatar.empty()) {
      wearers_.erase(sender);
    } else if (wearers_[sender].name != card->avatar) {
      wearers_[sender] = {card->avatar};
    } else {
      // A server begins anew at a card that differs, and ignores the question otherwise.
      wearers_[sender].is_asked = false;
    }
  }
  ask(news);
  return news;
}

void AssetCollector::add_piece(const Message& message, News& news) {
  const auto found = wearers_.find(message.header.sender);
  if (found == wearers_.end() || !found->second.is_asked) return;
  Wearer& wearer = found->second;
  const Result<AssetPiece> piece = read_asset_piece(message.payload);
  if (piece && piece->offset == 0) wearer.payloads.clear();
  if (piece &&
      (piece->name != wearer.name || piece->offset != wearer.payloads.size() * Asset::kPieceSize))
    return;
  wearer.payloads.emplace_back(message.payload.substr(0, 2 * Asset::kPieceSize));
  if (piece && !piece->is_final()) return;

  Result<Asset> asset = join_asset({wearer.payloads.begin(), wearer.payloads.end()});
  if (!asset) {
    news.problem = asset.error().message;
    wearers_.erase(found);
    return;
  }
  wearer = {asset->name};
  held_.push_back(asset->name);
  news.arrived = *std::move(asset);
  forget_unworn(news);
}

void AssetCollector::ask(News& news) {
  for (auto& [sender, wearer] : wearers_) {
    const std::string& name = wearer.name;
    const bool is_coming = std::ranges::any_of(wearers_, [&](const auto& other) {
      return other.second.is_asked && other.second.name == name;
    });
    if (is_coming || std::ranges::count(held_, name) > 0) continue;
    wearer.is_asked = true;
    news.senders_to_ask.push_back(sender);
  }
}

void AssetCollector::forget_unworn(News& news) {
  for (auto name = held_.begin(); name != held_.end() && held_.size() > kMostKept;) {
    if (std::ranges::any_of(wearers_,
                            [&](const auto& entry) { return entry.second.name == *name; })) {
      ++name;
    } else {
      news.forgotten.push_back(*name);
      name = held_.erase(name);
    }
  }
}

bool AssetCollector::is_waiting() const {
  return std::ranges::any_of(wearers_, [](const auto& entry) { return entry.second.is_asked; });
}

}  // namespace telemesh
