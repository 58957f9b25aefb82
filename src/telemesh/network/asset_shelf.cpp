#include "telemesh/network/asset_shelf.h"

#include <algorithm>

namespace telemesh {

bool AssetShelf::add(std::string_view payload) {
  const Result<AssetPiece> piece = read_asset_slice(payload);
  if (!piece) return false;
  const AssetKey key = key_of(piece->name);
  if (piece->offset == 0 && !items_.contains(key))
    items_[key] = {{std::string(piece->name), {}}, piece->whole_size};
  const auto found = items_.find(key);
  if (found == items_.end()) return false;
  Item& item = found->second;
  item.used = ++turn_;
  const std::size_t size = item.asset.bytes.size();
  if (piece->name != item.asset.name || piece->whole_size != item.whole_size ||
      piece->offset > size || piece->offset + piece->bytes.size() <= size) {
    return false;
  }
  item.asset.bytes += piece->bytes.substr(size - piece->offset);
  if (piece->is_final()) item.asset.bytes.shrink_to_fit();
  bytes_ += item.asset.bytes.size() - size;
  make_room(key);
  return true;
}

void AssetShelf::make_room(AssetKey kept) {
  while (bytes_ > kMostBytes || items_.size() > kMostAssets) {
    const auto oldest = std::ranges::min_element(items_, {}, [&](const auto& entry) {
      return std::pair(entry.first == kept, entry.second.used);
    });
    bytes_ -= oldest->second.asset.bytes.size();
    items_.erase(oldest);
  }
}

std::size_t AssetShelf::size_of(AssetKey key) const {
  const auto found = items_.find(key);
  return found == items_.end() ? 0 : found->second.asset.bytes.size();
}

bool AssetShelf::is_whole(AssetKey key) const {
  const auto found = items_.find(key);
  return found != items_.end() && found->second.asset.bytes.size() == found->second.whole_size;
}

SharedPacket AssetShelf::piece(std::uint32_t sender, AssetKey key, std::size_t offset,
                               std::size_t size) {
  if (offset >= size_of(key)) return nullptr;
  Item& item = items_[key];
  item.used = ++turn_;
  return packet_of(
      {.track = Track::kNamedAsset, .is_key = offset == 0, .sender = sender},
      write_asset_slice(item.asset.name, item.whole_size, item.asset.bytes, offset, size));
}

AssetShelf::Answer& AssetShelf::answer_to(std::uint64_t digest) {
  constexpr std::size_t kMostAnswers = 256;
  if (answers_.size() >= kMostAnswers && !answers_.contains(digest)) {
    answers_.erase(std::ranges::min_element(answers_, {}, [](const auto& entry) {
      return std::pair(entry.first == 0, std::max(entry.second.asked, entry.second.answered));
    }));
  }
  return answers_[digest];
}

void AssetShelf::add_advice(const Advice& advice, Moment now) {
  constexpr std::size_t kMostAdvised = 16;
  Answer& answer = answer_to(advice.digest);
  answer.key = advice.key;
  answer.answered = now;
  if (advice.key == 0) return;
  std::erase(advised_, advice.key);
  advised_.push_front(advice.key);
  if (advised_.size() > kMostAdvised) advised_.pop_back();
}

std::optional<AssetKey> AssetShelf::advice_for(std::uint64_t digest, Moment now) const {
  const auto found = answers_.find(digest);
  if (found == answers_.end()) return std::nullopt;
  const bool is_fresh = digest == 0 || now - found->second.answered < std::chrono::seconds(5);
  return is_fresh ? found->second.key : std::nullopt;
}

AssetKey AssetShelf::any_advice_for(const Holdings& holdings) const {
  const auto found =
      std::ranges::find_if(advised_, [&](AssetKey key) { return !holdings.knows(key); });
  return found == advised_.end() ? 0 : *found;
}

bool AssetShelf::is_open(std::uint64_t digest, Moment now) const {
  const auto found = answers_.find(digest);
  return found == answers_.end() ||
         now - std::max(found->second.asked, found->second.answered) >= std::chrono::seconds(1);
}

}  // namespace telemesh
