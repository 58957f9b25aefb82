#include "telemesh/network/holdings.h"

#include <algorithm>

#include "telemesh/codec/link_report.h"
#include "telemesh/core/bytes.h"

namespace telemesh {

namespace {

constexpr std::uint8_t kAdviceVersion = 1;

void append_key(std::vector<AssetKey>& keys, AssetKey key, std::size_t most) {
  if (keys.size() == most) keys.erase(keys.begin());
  keys.push_back(key);
}

}  // namespace

std::uint64_t Holdings::digest() const {
  // Keys are parts of hashes, so a sum is as good as any.
  std::uint64_t sum = 0;
  for (const AssetKey key : held) sum += key;
  for (const AssetKey key : pruned) sum += 3 * key;
  return sum;
}

bool Holdings::knows(AssetKey key) const {
  return std::ranges::count(held, key) + std::ranges::count(pruned, key) > 0;
}

void Holdings::hold(AssetKey key) {
  forget(key);
  append_key(held, key, kMostHeld);
}

void Holdings::prune(AssetKey key) {
  forget(key);
  append_key(pruned, key, kMostPruned);
}

void Holdings::forget(AssetKey key) {
  std::erase(held, key);
  std::erase(pruned, key);
}

void add_questions(const std::vector<Holdings>& questions, std::vector<Holdings>& waiting) {
  for (const Holdings& question : questions) {
    if (waiting.size() == 2 * Needs::kMostQuestions) waiting.erase(waiting.begin());
    waiting.push_back(question);
  }
}

SharedPacket advice_packet(std::uint32_t sender, const Advice& advice) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kAdviceVersion);
  writer.write<std::uint64_t>(advice.digest);
  writer.write<std::uint64_t>(advice.key);
  return packet_of({.track = kAdviceTrack, .sender = sender}, payload);
}

std::optional<Advice> read_advice(std::string_view payload) {
  ByteReader reader(payload);
  const auto version = reader.read<std::uint8_t>();
  const Advice advice{reader.read<std::uint64_t>(), reader.read<std::uint64_t>()};
  if (reader.has_failed() || version != kAdviceVersion) return std::nullopt;
  return advice;
}

}  // namespace telemesh
