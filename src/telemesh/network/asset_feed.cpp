#include "telemesh/network/asset_feed.h"

#include <algorithm>

namespace telemesh {

namespace {

constexpr std::size_t kMostFedSenders = 64;
/// An asset whose pieces stop coming makes way for others after this.
constexpr std::chrono::seconds kLongestStandstill{10};
constexpr std::chrono::seconds kLongestWaitForAdvice{3};

}  // namespace

AssetFeed::Stock& AssetFeed::stock_of(std::uint32_t sender, Moment now) {
  if (stocks_.size() >= kMostFedSenders && !stocks_.contains(sender)) {
    stocks_.erase(std::ranges::min_element(stocks_, {},
                                           [](const auto& entry) { return entry.second.since; }));
  }
  const auto [found, is_new] = stocks_.try_emplace(sender);
  if (is_new) found->second.since = now;
  return found->second;
}

void AssetFeed::hear(const HoldingsNews& news, Moment now) {
  if (news.is_reset) stocks_.erase(news.sender);
  Stock& stock = stock_of(news.sender, now);
  for (const AssetKey key : news.holds) stock.holdings.hold(key);
  for (const AssetKey key : news.pruned) stock.holdings.prune(key);
  for (const AssetKey key : news.forgot) {
    stock.holdings.forget(key);
    std::erase(stock.wanted, key);
  }
  for (const AssetKey key : news.wants) {
    if (stock.wanted.size() < AssetShelf::kMostAssets && std::ranges::count(stock.wanted, key) == 0)
      stock.wanted.push_back(key);
  }
  if (news.begun == 0) return;
  stock.current = news.begun;
  stock.offset = news.offset;
  stock.since = now;
}

void AssetFeed::choose(Stock& stock, const AssetShelf& shelf, Moment now) const {
  const auto is_here = [&](AssetKey key) { return shelf.size_of(key) > 0; };
  const auto wanted = std::ranges::find_if(stock.wanted, is_here);
  AssetKey key = wanted == stock.wanted.end() ? 0 : *wanted;
  if (key == 0 && takes_advice_) {
    const std::optional<AssetKey> advice = shelf.advice_for(stock.holdings.digest(), now);
    if (advice) stock.since = now;
    const bool has_waited = now - stock.since > kLongestWaitForAdvice;
    key = advice.value_or(has_waited ? shelf.any_advice_for(stock.holdings) : 0);
    if (std::ranges::count(stock.holdings.held, key) > 0) key = 0;
  }
  if (key == 0) return;
  stock.current = key;
  stock.offset = 0;
  stock.since = now;
}

SharedPacket AssetFeed::next_of(std::uint32_t sender, AssetShelf& shelf, std::size_t size,
                                Moment now) {
  if (!takes_advice_ && !stocks_.contains(sender)) return nullptr;
  Stock& stock = stock_of(sender, now);
  if (stock.offset >= shelf.size_of(stock.current) && now - stock.since > kLongestStandstill &&
      stock.current != 0) {
    if (std::erase(stock.wanted, stock.current) > 0) stock.wanted.push_back(stock.current);
    stock.current = 0;
  }
  if (stock.current == 0) choose(stock, shelf, now);
  SharedPacket packet = shelf.piece(sender, stock.current, stock.offset, size);
  if (!packet) return nullptr;
  stock.since = now;
  stock.offset = std::min(stock.offset + size, shelf.size_of(stock.current));
  if (shelf.is_whole(stock.current) && stock.offset == shelf.size_of(stock.current)) {
    if (std::erase(stock.wanted, stock.current) == 0) stock.holdings.hold(stock.current);
    stock.current = 0;
  }
  return packet;
}

SharedPacket AssetFeed::next(AssetShelves& shelves, std::size_t size, Moment now) {
  auto shelf = shelves.upper_bound(last_sender_);
  for (std::size_t tried = 0; tried < shelves.size(); ++tried, ++shelf) {
    if (shelf == shelves.end()) shelf = shelves.begin();
    if (SharedPacket packet = next_of(shelf->first, shelf->second, size, now)) {
      last_sender_ = shelf->first;
      return packet;
    }
  }
  return nullptr;
}

bool AssetFeed::owes(std::uint32_t sender) const {
  const auto found = stocks_.find(sender);
  return found != stocks_.end() && !found->second.wanted.empty();
}

const Holdings* AssetFeed::question(std::uint32_t sender) const {
  const auto found = stocks_.find(sender);
  const bool asks = takes_advice_ && found != stocks_.end() && found->second.current == 0;
  return asks ? &found->second.holdings : nullptr;
}

void AssetFeed::add_lacks(const AssetShelf& shelf, Needs& needs) const {
  const auto found = stocks_.find(needs.sender);
  if (found == stocks_.end()) return;
  const auto add = [&](AssetKey key) {
    if (key != 0 && needs.lacks.size() < Needs::kMostLacks && !shelf.is_whole(key))
      needs.lacks[key] = static_cast<std::uint32_t>(shelf.size_of(key));
  };
  add(found->second.current);
  std::ranges::for_each(found->second.wanted, add);
}

}  // namespace telemesh
