#include "telemesh/network/checksum_job.h"

#include <fcntl.h>
#include <openssl/evp.h>
#include <unistd.h>

#include <array>
#include <memory>

#include "telemesh/core/input_error.h"
#include "telemesh/io/input_file.h"
#include "telemesh/network/secrets.h"

namespace telemesh {
namespace {

void flush_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  // A file system that cannot sync says EINVAL.
  const int error = descriptor < 0 || ::fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) ::close(descriptor);
  if (error == 0 || error == EINVAL) return;
  throw InputError("{} cannot be saved: {}.", path.string(),
                   std::generic_category().message(error));
}

ChecksumJob::Sum checksum_of(const std::filesystem::path& path, const std::stop_token& stop) {
  constexpr std::size_t kStep = std::size_t{1} << 20;
  const InputFile file(path);
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> hash(EVP_MD_CTX_new(),
                                                                     EVP_MD_CTX_free);
  EVP_DigestInit_ex(hash.get(), EVP_sha256(), nullptr);
  for (std::uint64_t offset = 0; offset < file.size() && !stop.stop_requested(); offset += kStep) {
    const std::string bytes = file.read(offset, kStep);
    EVP_DigestUpdate(hash.get(), bytes.data(), bytes.size());
  }
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
  unsigned int size = 0;
  EVP_DigestFinal_ex(hash.get(), digest.data(), &size);
  return {file.size(), hex_of({reinterpret_cast<const char*>(digest.data()), size})};
}

}  // namespace

ChecksumJob::ChecksumJob(std::filesystem::path path, std::function<void()> prepare)
    : thread_([this, path = std::move(path),
               prepare = std::move(prepare)](const std::stop_token& stop) {
        try {
          if (prepare) prepare();
          flush_to_disk(path);
          result_.emplace(checksum_of(path, stop));
        } catch (const std::exception& error) {
          result_.emplace(Error{error.what()});
        }
        is_done_ = true;
      }) {}

}  // namespace telemesh
