#include "telemesh/codec/sha256.h"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace telemesh {
namespace {

constexpr std::size_t kShaBlock = 64;
using ShaState = std::array<std::uint32_t, 8>;

/// The first 32 bits after the point, of a root of each of the first primes.
template <std::size_t Count>
std::array<std::uint32_t, Count> fractions_of_roots(double power) {
  std::array<std::uint32_t, Count> fractions{};
  int prime = 1;
  for (std::uint32_t& fraction : fractions) {
    for (int divisor = 0; divisor != prime;) {
      ++prime;
      for (divisor = 2; prime % divisor != 0;) ++divisor;
    }
    const double root = std::pow(prime, power);
    fraction = static_cast<std::uint32_t>(std::ldexp(root - std::floor(root), 32));
  }
  return fractions;
}

void digest_block(std::string_view block, ShaState& state) {
  static const auto constants = fractions_of_roots<64>(1.0 / 3);
  using std::rotr;
  std::array<std::uint32_t, 64> words{};
  for (std::size_t i = 0; i < kShaBlock; ++i) {
    words[i / 4] = words[i / 4] << 8 | static_cast<std::uint8_t>(block[i]);
  }
  for (std::size_t i = 16; i < words.size(); ++i) {
    const std::uint32_t far = words[i - 15];
    const std::uint32_t near = words[i - 2];
    words[i] = words[i - 16] + (rotr(far, 7) ^ rotr(far, 18) ^ far >> 3) + words[i - 7] +
               (rotr(near, 17) ^ rotr(near, 19) ^ near >> 10);
  }
  ShaState work = state;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto [a, b, c, d, e, f, g, h] = work;
    const std::uint32_t chosen = h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) +
                                 ((e & f) ^ (~e & g)) + constants[i] + words[i];
    const std::uint32_t voted =
        (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    work = {chosen + voted, a, b, c, d + chosen, e, f, g};
  }
  for (std::size_t i = 0; i < state.size(); ++i) state[i] += work[i];
}

void append_big_endian(std::uint64_t value, int bits, std::string& bytes) {
  for (int shift = bits - 8; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
}

}  // namespace

std::string sha256_of_bytes(std::string_view bytes) {
  const std::size_t whole = bytes.size() - bytes.size() % kShaBlock;
  std::string tail = std::string(bytes.substr(whole)) + '\x80';
  while (tail.size() % kShaBlock != kShaBlock - 8) tail += '\0';
  append_big_endian(std::uint64_t{8} * bytes.size(), 64, tail);

  ShaState state = fractions_of_roots<8>(0.5);
  for (const std::string_view part : {bytes.substr(0, whole), std::string_view(tail)}) {
    for (std::size_t at = 0; at < part.size(); at += kShaBlock)
      digest_block(part.substr(at), state);
  }
  std::string digest;
  for (const std::uint32_t word : state) append_big_endian(word, 32, digest);
  return digest;
}

}  // namespace telemesh
