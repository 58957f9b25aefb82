#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/codec/asset_slice.h"

namespace telemesh {

/// Joins the pieces of named assets, and keeps the server told of what a viewer wants and holds. It
/// keeps no asset that is whole.
class NamedAssetCollector {
 public:
  struct News {
    /// Of the message's sender. Its hash is checked.
    std::optional<Asset> arrived = {};
    /// Whether want() had named it. If not, the sender advised it: it is a stored mesh.
    bool was_wanted = false;
    /// Why an asset cannot be used. Empty if nothing is wrong.
    std::string problem = {};
  };

  /// Passes over other tracks than that of named assets. Safe on untrusted bytes.
  News add(const Message& message);

  /// It will come, once the server has it. Nothing happens if it has come from this sender.
  void want(std::uint32_t sender, std::string_view name);
  /// The caller has dropped it, and may want it again.
  void forget(std::uint32_t sender, std::string_view name);
  /// The caller has dropped a stored mesh as useless, or cannot read it.
  void prune(std::uint32_t sender, std::string_view name);
  /// The caller has dropped all that it had of this sender.
  void forget_sender(std::uint32_t sender);

  /// The connection is a new one, whose server knows nothing of this viewer.
  void tell_again();

  /// One `holdings` text, if there is something to tell.
  std::optional<std::string> take_text();

  /// Whether something that was wanted has not come.
  [[nodiscard]] bool is_waiting() const;
  /// Whether any stored mesh is here, of this sender or of anyone.
  [[nodiscard]] bool holds_advised(std::optional<std::uint32_t> sender = {}) const;

 private:
  enum class Standing : std::uint8_t { kWanted, kFetched, kHeld, kPruned, kForgotten };

  struct Stock {
    std::map<AssetKey, Standing> standings = {};
    /// In the order in which they changed.
    std::deque<AssetKey> untold = {};
    /// The start of the one that is coming.
    Asset partial = {};
    bool is_partial_untold = false;
    bool is_reset_untold = false;
  };

  Stock* stock_of(std::uint32_t sender);
  static void set(Stock& stock, AssetKey key, Standing standing);
  static bool has(const Stock& stock, Standing standing);
  static News finish(Stock& stock);
  static std::string text_of(std::uint32_t sender, Stock& stock);

  std::map<std::uint32_t, Stock> stocks_;
};

}  // namespace telemesh
