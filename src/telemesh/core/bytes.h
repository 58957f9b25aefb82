#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

namespace telemesh {

static_assert(std::endian::native == std::endian::little);

/// Reads little-endian values from bytes that nobody vouches for. A read past the end gives zeros
/// and sets has_failed(), so a parser may check once, before it acts on what it read.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  template <typename T>
    requires std::is_arithmetic_v<T>
  T read() {
    T value{};
    const std::string_view bytes = read_bytes(sizeof(T));
    if (!bytes.empty()) std::memcpy(&value, bytes.data(), sizeof(T));
    return value;
  }

  std::string_view read_bytes(std::size_t count) {
    if (count > rest_.size()) {
      has_failed_ = true;
      rest_ = {};
      return {};
    }
    const std::string_view bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }

  /// What ByteWriter::write_block wrote.
  std::string_view read_block() { return read_bytes(read<std::uint32_t>()); }

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] bool has_failed() const { return has_failed_; }

 private:
  std::string_view rest_;
  bool has_failed_ = false;
};

/// Appends little-endian values to a string, which must outlive it.
class ByteWriter {
 public:
  explicit ByteWriter(std::string& bytes) : bytes_(&bytes) {}

  /// The type must be named, since it is the format.
  template <typename T, typename Value>
    requires std::is_arithmetic_v<T>
  void write(Value value) {
    const auto stored = static_cast<T>(value);
    bytes_->append(reinterpret_cast<const char*>(&stored), sizeof(T));
  }

  void write_bytes(std::string_view bytes) { bytes_->append(bytes); }

  /// The size as 32 bits, and then the bytes.
  void write_block(std::string_view bytes) {
    write<std::uint32_t>(bytes.size());
    write_bytes(bytes);
  }

 private:
  std::string* bytes_;
};

}  // namespace telemesh
