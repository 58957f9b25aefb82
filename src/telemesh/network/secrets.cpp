#include "telemesh/network/secrets.h"

#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include <array>
#include <bit>
#include <stdexcept>

namespace telemesh {
namespace {

template <std::size_t Size>
std::array<unsigned char, Size> random_bytes() {
  std::array<unsigned char, Size> bytes{};
  if (RAND_bytes(bytes.data(), Size) != 1)
    throw std::runtime_error("The system gives no random numbers.");
  return bytes;
}

std::array<unsigned char, SHA256_DIGEST_LENGTH> sha256_of(std::string_view text) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
  return digest;
}

}  // namespace

std::string hex_of(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) text += fmt::format("{:02x}", static_cast<unsigned char>(byte));
  return text;
}

std::string random_token() {
  const auto bytes = random_bytes<16>();
  return hex_of({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

std::uint32_t random_sender_number() { return std::bit_cast<std::uint32_t>(random_bytes<4>()); }

bool is_same_secret(std::string_view a, std::string_view b) {
  return CRYPTO_memcmp(sha256_of(a).data(), sha256_of(b).data(), SHA256_DIGEST_LENGTH) == 0;
}

}  // namespace telemesh
