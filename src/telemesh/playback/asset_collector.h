#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/codec/asset.h"
#include "telemesh/codec/message.h"

namespace telemesh {

/// Decides whom a viewer asks for which character, and joins the pieces that come. Each is asked of
/// one sender, and not again once it is here.
class AssetCollector {
 public:
  /// Beyond this many, those that nobody wears are forgotten.
  static constexpr std::size_t kMostKept = 8;

  struct News {
    std::vector<std::uint32_t> senders_to_ask;
    std::optional<Asset> arrived;
    /// The names of assets that the caller may drop. They will be asked for again if need be.
    std::vector<std::string> forgotten;
    /// Why a sender's character cannot be used. Empty if nothing is wrong.
    std::string problem;
  };

  /// Passes over all but the performer's and the asset track. Safe on untrusted bytes.
  News add(const Message& message);

  /// The connection is lost, and what was asked for will not come.
  void lose_all() { wearers_.clear(); }

  /// Whether someone who is there wears a character that has not come.
  [[nodiscard]] bool is_waiting() const;

 private:
  struct Wearer {
    std::string name;
    bool is_asked = false;
    std::vector<std::string> payloads = {};
  };

  void add_piece(const Message& message, News& news);
  void ask(News& news);
  void forget_unworn(News& news);

  std::map<std::uint32_t, Wearer> wearers_;
  /// Oldest first.
  std::vector<std::string> held_;
};

}  // namespace telemesh
