#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace telemesh {

/// What a server proves itself with. Both are PEM.
struct TlsIdentity {
  std::string certificates;
  std::string key;
};

/// The two may be one file. Throws InputError unless the key is the certificate's.
TlsIdentity read_tls_identity(const std::filesystem::path& certificates,
                              const std::filesystem::path& key);

/// A new self-signed certificate for these names and addresses, good for a year.
TlsIdentity make_tls_identity(std::span<const std::string> hosts);

/// As make_tls_identity, but kept in `path` until it nearly expires or is not for the first of
/// `hosts`, so that a browser's exception and a sender's fingerprint outlast a restart. If `path`
/// cannot be written, it is not kept.
TlsIdentity kept_tls_identity(const std::filesystem::path& path,
                              std::span<const std::string> hosts);

/// The SHA-256 of the first certificate, in lower-case hexadecimal.
std::string fingerprint_of(const TlsIdentity& identity);

}  // namespace telemesh
