#include "telemesh/playback/named_asset_collector.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <utility>

#include "telemesh/codec/sha256.h"

namespace telemesh {

namespace {

constexpr std::size_t kMostStocks = 256;
constexpr std::size_t kMostStandings = 8192;
/// So that a text stays under a server's 4 KiB.
constexpr std::size_t kMostKeysInText = 150;

}  // namespace

NamedAssetCollector::Stock* NamedAssetCollector::stock_of(std::uint32_t sender) {
  if (stocks_.size() >= kMostStocks && !stocks_.contains(sender)) stocks_.erase(stocks_.begin());
  return &stocks_[sender];
}

void NamedAssetCollector::set(Stock& stock, AssetKey key, Standing standing) {
  if (stock.standings.size() >= kMostStandings) {
    std::erase_if(stock.standings, [](const auto& entry) {
      return entry.second != Standing::kWanted && entry.second != Standing::kHeld;
    });
    if (stock.standings.size() >= kMostStandings && !stock.standings.contains(key)) return;
  }
  stock.standings[key] = standing;
  if (standing != Standing::kFetched && stock.untold.size() < kMostStandings)
    stock.untold.push_back(key);
}

NamedAssetCollector::News NamedAssetCollector::add(const Message& message) {
  if (message.header.track != Track::kNamedAsset) return {};
  const Result<AssetPiece> piece = read_asset_slice(message.payload);
  if (!piece) return {.problem = piece.error().message};
  Stock& stock = *stock_of(message.header.sender);
  if (piece->offset == 0) stock.partial = {std::string(piece->name), {}};
  if (piece->name != stock.partial.name || piece->offset != stock.partial.bytes.size()) return {};
  stock.partial.bytes += piece->bytes;
  return piece->is_final() ? finish(stock) : News();
}

NamedAssetCollector::News NamedAssetCollector::finish(Stock& stock) {
  Asset asset = std::exchange(stock.partial, {});
  const AssetKey key = key_of(asset.name);
  if (sha256_of_bytes(asset.bytes) != asset.name) {
    set(stock, key, Standing::kPruned);
    return {.problem = "an asset does not have the hash that names it"};
  }
  const auto known = stock.standings.find(key);
  const bool was_wanted = known != stock.standings.end() && (known->second == Standing::kWanted ||
                                                             known->second == Standing::kFetched);
  set(stock, key, was_wanted ? Standing::kFetched : Standing::kHeld);
  return {std::move(asset), was_wanted, {}};
}

void NamedAssetCollector::want(std::uint32_t sender, std::string_view name) {
  Stock& stock = *stock_of(sender);
  const auto known = stock.standings.find(key_of(name));
  if (known == stock.standings.end() || known->second == Standing::kForgotten)
    set(stock, key_of(name), Standing::kWanted);
}

void NamedAssetCollector::forget(std::uint32_t sender, std::string_view name) {
  set(*stock_of(sender), key_of(name), Standing::kForgotten);
}

void NamedAssetCollector::prune(std::uint32_t sender, std::string_view name) {
  set(*stock_of(sender), key_of(name), Standing::kPruned);
}

void NamedAssetCollector::forget_sender(std::uint32_t sender) {
  const auto found = stocks_.find(sender);
  if (found != stocks_.end()) found->second = {.is_reset_untold = true};
}

void NamedAssetCollector::tell_again() {
  for (auto& [sender, stock] : stocks_) {
    stock.untold.clear();
    for (const Standing standing : {Standing::kHeld, Standing::kWanted, Standing::kPruned}) {
      for (const auto& entry : stock.standings) {
        if (entry.second == standing) stock.untold.push_back(entry.first);
      }
    }
    stock.is_partial_untold = !stock.partial.bytes.empty();
  }
}

std::string NamedAssetCollector::text_of(std::uint32_t sender, Stock& stock) {
  std::string text = fmt::format(R"({{"type":"holdings","sender":{})", sender);
  if (std::exchange(stock.is_reset_untold, false)) text += R"(,"reset":true)";
  if (std::exchange(stock.is_partial_untold, false) && !stock.partial.bytes.empty()) {
    text += fmt::format(R"(,"begun":"{}","offset":{})", text_of_key(key_of(stock.partial.name)),
                        stock.partial.bytes.size());
  }
  // By Standing.
  constexpr std::array<std::string_view, 5> kFields = {"wants", "", "holds", "pruned", "forgot"};
  std::array<std::string, kFields.size()> lists;
  for (std::size_t count = 0; count < kMostKeysInText && !stock.untold.empty(); ++count) {
    const auto entry = stock.standings.find(stock.untold.front());
    stock.untold.pop_front();
    if (entry == stock.standings.end() || entry->second == Standing::kFetched) continue;
    std::string& list = lists[static_cast<std::size_t>(entry->second)];
    list += fmt::format(R"({}"{}")", list.empty() ? "" : ",", text_of_key(entry->first));
  }
  for (std::size_t i = 0; i < kFields.size(); ++i) {
    if (!lists[i].empty()) text += fmt::format(R"(,"{}":[{}])", kFields[i], lists[i]);
  }
  return text + "}";
}

std::optional<std::string> NamedAssetCollector::take_text() {
  for (auto& [sender, stock] : stocks_) {
    if (stock.is_reset_untold || stock.is_partial_untold || !stock.untold.empty())
      return text_of(sender, stock);
  }
  return std::nullopt;
}

bool NamedAssetCollector::has(const Stock& stock, Standing standing) {
  return std::ranges::any_of(stock.standings,
                             [&](const auto& entry) { return entry.second == standing; });
}

bool NamedAssetCollector::is_waiting() const {
  return std::ranges::any_of(
      stocks_, [](const auto& entry) { return has(entry.second, Standing::kWanted); });
}

bool NamedAssetCollector::holds_advised(std::optional<std::uint32_t> sender) const {
  return std::ranges::any_of(stocks_, [&](const auto& entry) {
    return sender.value_or(entry.first) == entry.first && has(entry.second, Standing::kHeld);
  });
}

}  // namespace telemesh
