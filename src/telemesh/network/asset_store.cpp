#include "telemesh/network/asset_store.h"

#include <algorithm>

#include "telemesh/codec/link_report.h"
#include "telemesh/network/bus.h"
#include "telemesh/network/limits.h"

namespace telemesh {

bool AssetStore::add(const Packet& packet, Moment now) {
  keep(packet.header.sender, now);
  AssetShelf& shelf = shelves_[packet.header.sender];
  if (packet.header.track == Track::kNamedAsset) return shelf.add(packet.payload());
  const std::optional<Advice> advice = read_advice(packet.payload());
  if (advice) shelf.add_advice(*advice, now);
  return advice.has_value();
}

void AssetStore::keep(std::uint32_t sender, Moment now) {
  keepings_[sender].last_seen = now;
  shelves_.try_emplace(sender);
}

void AssetStore::sweep(Moment now) {
  std::vector<std::pair<Moment, std::uint32_t>> gone;
  for (const auto& [sender, keeping] : keepings_) {
    if (keeping.last_seen < now) gone.emplace_back(keeping.last_seen, sender);
  }
  std::ranges::sort(gone, std::greater());
  for (std::size_t i = 0; i < gone.size(); ++i) {
    if (i < ServerLimits::kSendersInRoom && now - gone[i].first < kAfterlife) continue;
    keepings_.erase(gone[i].second);
    shelves_.erase(gone[i].second);
  }
}

void AssetStore::add_questions(const Needs& needs) {
  constexpr std::size_t kMostWaiting = 256;
  const auto found = keepings_.find(needs.sender);
  if (found == keepings_.end()) return;
  Needs& waiting = found->second.elsewhere;
  for (const Holdings& question : needs.questions) {
    if (waiting.questions.size() < kMostWaiting) waiting.questions.push_back(question);
  }
  for (const auto& [key, size] : needs.lacks) {
    if (waiting.lacks.size() < Needs::kMostLacks && shelves_[needs.sender].size_of(key) == 0)
      waiting.lacks[key] = 0;
  }
}

Needs AssetStore::take_needs(std::uint32_t sender, const std::vector<const AssetFeed*>& feeds,
                             Moment now) {
  // So that a sender on a slow link is not swamped by them.
  constexpr std::size_t kMostKeys = 400;
  keep(sender, now);
  AssetShelf& shelf = shelves_[sender];
  Keeping& keeping = keepings_[sender];
  const Needs elsewhere = std::exchange(keeping.elsewhere, {});
  Needs needs{.sender = sender, .lacks = elsewhere.lacks};
  std::map<std::uint64_t, std::pair<std::size_t, const Holdings*>> askers;
  const auto count = [&](const Holdings* question) {
    if (question == nullptr || !shelf.is_open(question->digest(), now)) return;
    auto& entry = askers[question->digest()];
    entry = {entry.first + 1, question};
  };
  for (const Holdings& question : elsewhere.questions) count(&question);
  for (const AssetFeed* feed : feeds) {
    count(feed->question(sender));
    feed->add_lacks(shelf, needs);
  }

  std::vector<std::pair<std::size_t, const Holdings*>> open;
  for (const auto& [digest, entry] : askers) open.push_back(entry);
  if (open.empty()) return needs;
  keeping.turn += Needs::kMostQuestions;
  std::ranges::rotate(open, open.begin() + static_cast<std::ptrdiff_t>(keeping.turn % open.size()));
  std::ranges::stable_sort(open, std::greater(), [](const auto& entry) { return entry.first; });
  std::size_t keys = 0;
  for (const auto& [sharers, question] : open) {
    if (keys > kMostKeys || needs.questions.size() == Needs::kMostQuestions) break;
    keys += question->held.size() + question->pruned.size();
    shelf.note_question(question->digest(), now);
    needs.questions.push_back(*question);
  }
  return needs;
}

void AssetStore::for_each_lacked(const Needs& needs, FunctionRef<void(const SharedPacket&)> visit) {
  const auto shelf = shelves_.find(needs.sender);
  if (shelf == shelves_.end()) return;
  std::size_t count = 0;
  for (const auto& [key, size] : needs.lacks) {
    for (std::size_t offset = size; count < Bus::kMostPiecesInAnswer;
         offset += Asset::kPieceSize, ++count) {
      const SharedPacket piece = shelf->second.piece(needs.sender, key, offset, Asset::kPieceSize);
      if (!piece) break;
      visit(piece);
    }
  }
}

void AssetStore::for_each_first(std::uint32_t sender,
                                FunctionRef<void(const SharedPacket&)> visit) {
  const auto shelf = shelves_.find(sender);
  const AssetKey key = shelf == shelves_.end() ? 0 : shelf->second.advice_for(0, {}).value_or(0);
  if (key == 0) return;
  visit(advice_packet(sender, {0, key}));
  for_each_lacked({.sender = sender, .lacks = {{key, 0}}}, visit);
}

}  // namespace telemesh
