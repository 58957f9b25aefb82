#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "telemesh/codec/asset_slice.h"
#include "telemesh/network/packet.h"

namespace telemesh {

/// What a viewer has of one sender's stored meshes, and so a question: which would help it most?
struct Holdings {
  static constexpr std::size_t kMostHeld = 512;
  static constexpr std::size_t kMostPruned = 128;

  /// The oldest first.
  std::vector<AssetKey> held = {};
  std::vector<AssetKey> pruned = {};

  /// The same for the same holdings in any order, and 0 for none.
  [[nodiscard]] std::uint64_t digest() const;
  [[nodiscard]] bool knows(AssetKey key) const;

  void hold(AssetKey key);
  void prune(AssetKey key);
  void forget(AssetKey key);
};

/// A viewer's `holdings` message: what has changed for one sender.
struct HoldingsNews {
  std::uint32_t sender = 0;
  /// All that was said before no longer holds.
  bool is_reset = false;
  std::vector<AssetKey> wants = {};
  std::vector<AssetKey> holds = {};
  std::vector<AssetKey> pruned = {};
  std::vector<AssetKey> forgot = {};
  /// An asset of which the first `offset` bytes came over an earlier connection.
  AssetKey begun = 0;
  std::uint32_t offset = 0;
};

/// What a server's viewers need of one sender.
struct Needs {
  static constexpr std::size_t kMostQuestions = 8;
  static constexpr std::size_t kMostLacks = 32;

  std::uint32_t sender = 0;
  std::vector<Holdings> questions = {};
  /// The assets that are not all here, and how many bytes of each are.
  std::map<AssetKey, std::uint32_t> lacks = {};

  [[nodiscard]] bool empty() const { return questions.empty() && lacks.empty(); }
};

/// Adds them to those that a sender has yet to answer, and forgets the oldest of too many.
void add_questions(const std::vector<Holdings>& questions, std::vector<Holdings>& waiting);

/// A sender's answer for all who have the holdings of this digest.
struct Advice {
  std::uint64_t digest = 0;
  /// 0 if nothing would help.
  AssetKey key = 0;
};

SharedPacket advice_packet(std::uint32_t sender, const Advice& advice);
std::optional<Advice> read_advice(std::string_view payload);

}  // namespace telemesh
