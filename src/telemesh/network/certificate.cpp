#include "telemesh/network/certificate.h"

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <ctime>
#include <memory>

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/network/addresses.h"
#include "telemesh/network/openssl.h"

namespace telemesh {
namespace {

using OwnedBio = std::unique_ptr<BIO, decltype(&BIO_free)>;
using OwnedCertificate = std::unique_ptr<X509, decltype(&X509_free)>;
using OwnedKey = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;

constexpr std::time_t kDayS = 86'400;

OwnedBio bio_of(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free};
}

OwnedCertificate certificate_in(const std::string& pem) {
  return {PEM_read_bio_X509(bio_of(pem).get(), nullptr, nullptr, nullptr), X509_free};
}

OwnedKey key_in(const std::string& pem) {
  const auto no_password = [](char*, int, int, void*) { return -1; };
  return {PEM_read_bio_PrivateKey(bio_of(pem).get(), nullptr, no_password, nullptr), EVP_PKEY_free};
}

template <typename Write>
std::string pem_from(Write write) {
  const OwnedBio bio(BIO_new(BIO_s_mem()), BIO_free);
  if (write(bio.get()) != 1) throw std::runtime_error("A certificate cannot be written.");
  BUF_MEM* memory = nullptr;
  BIO_get_mem_ptr(bio.get(), &memory);
  return {memory->data, memory->length};
}

void add_extension(X509* certificate, int id, const std::string& value) {
  X509_EXTENSION* extension = X509V3_EXT_conf_nid(nullptr, nullptr, id, value.c_str());
  if (extension == nullptr)
    throw InputError("A certificate cannot be made for {}.\nGive your own with --cert and --key.",
                     value);
  X509_add_ext(certificate, extension, -1);
  X509_EXTENSION_free(extension);
}

}  // namespace

TlsIdentity read_tls_identity(const std::filesystem::path& certificates,
                              const std::filesystem::path& key) {
  TlsIdentity identity{read_text_file(certificates), read_text_file(key)};
  const OwnedCertificate certificate = certificate_in(identity.certificates);
  if (!certificate) {
    throw InputError(
        "{} holds no certificate.\nGive a PEM file, which has the line BEGIN CERTIFICATE.",
        certificates.string());
  }
  const OwnedKey private_key = key_in(identity.key);
  if (!private_key) {
    throw InputError(
        "{} holds no private key that can be read.\nGive a PEM file without a password with --key.",
        key.string());
  }
  if (X509_check_private_key(certificate.get(), private_key.get()) != 1) {
    throw InputError("{} is not the key of {}.\nGive the pair that belong together.", key.string(),
                     certificates.string());
  }
  return identity;
}

TlsIdentity make_tls_identity(std::span<const std::string> hosts) {
  const OwnedKey key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
  const OwnedCertificate owner(X509_new(), X509_free);
  X509* certificate = owner.get();
  if (!key || certificate == nullptr) throw std::bad_alloc();
  X509_set_version(certificate, X509_VERSION_3);
  ASN1_INTEGER_set_uint64(
      X509_get_serialNumber(certificate),
      (std::uint64_t{random_sender_number()} << 31) + random_sender_number() + 1);
  X509_gmtime_adj(X509_getm_notBefore(certificate), -kDayS);
  X509_gmtime_adj(X509_getm_notAfter(certificate), 365 * kDayS);
  X509_set_pubkey(certificate, key.get());
  X509_NAME* name = X509_get_subject_name(certificate);
  X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC,
                             reinterpret_cast<const unsigned char*>("telemesh"), -1, -1, 0);
  X509_set_issuer_name(certificate, name);
  std::vector<std::string> names = {"DNS:localhost", "IP:127.0.0.1", "IP:::1"};
  for (const std::string& host : hosts)
    names.push_back((is_ip_address(host) ? "IP:" : "DNS:") + host);
  add_extension(certificate, NID_subject_alt_name, fmt::to_string(fmt::join(names, ",")));
  add_extension(certificate, NID_ext_key_usage, "serverAuth");
  X509_sign(certificate, key.get(), EVP_sha256());
  return {pem_from([&](BIO* bio) { return PEM_write_bio_X509(bio, certificate); }),
          pem_from([&](BIO* bio) {
            return PEM_write_bio_PrivateKey(bio, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
          })};
}

TlsIdentity kept_tls_identity(const std::filesystem::path& path,
                              std::span<const std::string> hosts) {
  std::error_code error;
  if (std::filesystem::exists(path, error)) {
    TlsIdentity kept = read_tls_identity(path, path);
    std::time_t soon = std::time(nullptr) + 7 * kDayS;
    const OwnedCertificate certificate = certificate_in(kept.certificates);
    const bool is_for_host =
        hosts.empty() || X509_check_ip_asc(certificate.get(), hosts[0].c_str(), 0) == 1 ||
        X509_check_host(certificate.get(), hosts[0].c_str(), 0, 0, nullptr) == 1;
    if (is_for_host && X509_cmp_time(X509_get0_notAfter(certificate.get()), &soon) > 0) return kept;
  }
  TlsIdentity identity = make_tls_identity(hosts);
  try {
    write_private_file(path, identity.certificates + identity.key);
  } catch (const InputError&) {
    return identity;  // A home that is read-only is no reason not to serve.
  }
  return identity;
}

std::string fingerprint_of(const TlsIdentity& identity) {
  return fingerprint_of(certificate_in(identity.certificates).get());
}

}  // namespace telemesh
