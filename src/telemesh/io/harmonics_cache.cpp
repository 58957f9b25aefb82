#include "telemesh/io/harmonics_cache.h"

#include <cstdlib>

#include "telemesh/codec/crc32.h"
#include "telemesh/codec/sha256.h"
#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"

namespace telemesh {
namespace {

/// Its number changes whenever the operator or the file does.
constexpr std::string_view kHarmonicsFileMark = "telemesh harmonics 1\n";
constexpr std::string_view kHarmonicsExtension = ".harmonics";

template <typename Values>
std::string_view memory_of(const Values& values) {
  return {reinterpret_cast<const char*>(values.data()),
          static_cast<std::size_t>(values.size()) * sizeof(*values.data())};
}

std::string harmonics_key(const Mesh& mesh, int count, std::span<const VertexTie> ties) {
  std::string hashes = fmt::format("{}{} ", kHarmonicsFileMark, count);
  for (const std::string_view part :
       {memory_of(mesh.positions), memory_of(mesh.triangles), memory_of(ties)})
    hashes += sha256_of_bytes(part);
  return sha256_of_bytes(hashes);
}

std::optional<Harmonics> harmonics_in(std::string_view bytes, std::string_view key,
                                      Eigen::Index vertices, int count) {
  ByteReader reader(bytes);
  if (reader.read_bytes(kHarmonicsFileMark.size()) != kHarmonicsFileMark ||
      reader.read_bytes(key.size()) != key)
    return std::nullopt;
  const auto check = reader.read<std::uint32_t>();
  if (std::ssize(reader.rest()) != 8 * count + 4 * vertices * (count + 1) ||
      check != crc32_of(reader.rest()))
    return std::nullopt;
  Harmonics harmonics{Eigen::VectorXd(count), Eigen::MatrixXf(vertices, count),
                      Eigen::VectorXf(vertices)};
  const auto fill = [&](auto& values) {
    const std::string_view part = reader.read_bytes(memory_of(values).size());
    std::memcpy(values.data(), part.data(), part.size());
  };
  fill(harmonics.eigenvalues);
  fill(harmonics.functions);
  fill(harmonics.mass);
  return harmonics;
}

std::string harmonics_file(const Harmonics& harmonics, std::string_view key) {
  const std::string body = fmt::format("{}{}{}", memory_of(harmonics.eigenvalues),
                                       memory_of(harmonics.functions), memory_of(harmonics.mass));
  std::string bytes = fmt::format("{}{}", kHarmonicsFileMark, key);
  ByteWriter(bytes).write<std::uint32_t>(crc32_of(body));
  return bytes + body;
}

}  // namespace

std::filesystem::path HarmonicsCache::default_folder() {
  const char* cache = secure_getenv("XDG_CACHE_HOME");
  if (cache != nullptr && *cache == '/') return std::filesystem::path(cache) / "telemesh/harmonics";
  const char* home = secure_getenv("HOME");
  return home != nullptr && *home == '/' ? std::filesystem::path(home) / ".cache/telemesh/harmonics"
                                         : std::filesystem::path();
}

void HarmonicsCache::make_room() const {
  std::error_code error;
  std::multimap<std::filesystem::file_time_type, std::filesystem::directory_entry, std::greater<>>
      files;
  for (std::filesystem::directory_iterator entry(folder_, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().extension() == kHarmonicsExtension)
      files.emplace(entry->last_write_time(error), *entry);
  }
  for (std::uintmax_t bytes = 0; const auto& [time, file] : files) {
    const std::uintmax_t size = file.file_size(error);
    if (!error && (bytes += size) > kMostBytes) std::filesystem::remove(file, error);
  }
}

Result<Harmonics> HarmonicsCache::solve(const Mesh& mesh, int count, Executor& executor,
                                        std::span<const VertexTie> ties) {
  was_found_ = false;
  if (folder_.empty()) return manifold_harmonics(mesh, count, executor, ties);
  const std::string key = harmonics_key(mesh, count, ties);
  const std::filesystem::path path =
      folder_ / fmt::format("{:02x}{}",
                            fmt::join(std::vector<unsigned char>(key.begin(), key.end()), ""),
                            kHarmonicsExtension);
  // Whatever goes wrong with the cache is no fault of the input.
  const auto attempt = [](FunctionRef<void()> work) {
    try {
      work();
      return true;
    } catch (const InputError&) {
      return false;
    }
  };
  std::optional<Harmonics> known;
  attempt([&] { known = harmonics_in(read_file(path), key, std::ssize(mesh.positions), count); });
  if (std::error_code ignored; known) {
    std::filesystem::last_write_time(path, std::filesystem::file_time_type::clock::now(), ignored);
    was_found_ = true;
    return *std::move(known);
  }
  Result<Harmonics> solved = manifold_harmonics(mesh, count, executor, ties);
  const auto store = [&] {
    OutputFile file(path);
    file.write(harmonics_file(*solved, key));
    file.commit_now();
  };
  if (solved && attempt(store)) make_room();
  return solved;
}

}  // namespace telemesh
