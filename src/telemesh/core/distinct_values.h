#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>
#include <vector>

namespace telemesh {

/// Numbers values in the order of their first coming. Two are the same if their bytes are, so
/// `Value` must have no padding and own no memory.
template <typename Value>
class DistinctValues {
 public:
  std::uint32_t number_of(const Value& value) {
    if (2 * values_.size() >= slots_.size()) grow();
    std::uint32_t& slot = slot_of(value);
    if (slot == kFree) {
      slot = static_cast<std::uint32_t>(values_.size());
      values_.push_back(value);
    }
    return slot;
  }

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  std::vector<Value> take() && { return std::move(values_); }

 private:
  static constexpr std::uint32_t kFree = std::numeric_limits<std::uint32_t>::max();
  using Words = std::array<std::uint32_t, sizeof(Value) / 4>;
  static_assert(sizeof(Words) == sizeof(Value));

  static Words words_of(const Value& value) {
    Words words;
    std::memcpy(words.data(), static_cast<const void*>(&value), sizeof words);
    return words;
  }

  std::uint32_t& slot_of(const Value& value) {
    const Words words = words_of(value);
    std::uint64_t hash = 0;
    for (const std::uint32_t word : words)
      hash = (hash ^ (hash >> 29) ^ word) * 0x9E3779B97F4A7C15U;
    for (auto at = static_cast<std::size_t>(hash >> 32);; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == kFree || words_of(values_[slot]) == words) return slot;
    }
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(64, 4 * slots_.size()), kFree);
    for (std::uint32_t i = 0; i < values_.size(); ++i) slot_of(values_[i]) = i;
  }

  std::vector<Value> values_;
  std::vector<std::uint32_t> slots_;
};

}  // namespace telemesh
