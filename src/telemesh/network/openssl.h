#pragma once

// Private to this layer.

#include <openssl/x509.h>

#include <array>
#include <string>

#include "telemesh/network/secrets.h"

namespace telemesh {

inline std::string fingerprint_of(const X509* certificate) {
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
  unsigned int size = 0;
  if (certificate == nullptr || X509_digest(certificate, EVP_sha256(), digest.data(), &size) != 1)
    return {};
  return hex_of({reinterpret_cast<const char*>(digest.data()), size});
}

}  // namespace telemesh
