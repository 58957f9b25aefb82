#include "telemesh/codec/asset_slice.h"

#include <fmt/format.h>
#include <charconv>

#include "telemesh/core/bytes.h"

namespace telemesh {

AssetKey key_of(std::string_view asset_name) {
  AssetKey key = 0;
  for (const char byte : asset_name.substr(0, sizeof key))
    key = key << 8 | static_cast<unsigned char>(byte);
  return key;
}

std::string text_of_key(AssetKey key) { return fmt::format("{:016x}", key); }

AssetKey key_in_text(std::string_view text) {
  AssetKey key = 0;
  const char* end = text.data() + text.size();
  const bool is_whole = std::from_chars(text.data(), end, key, 16).ptr == end;
  return is_whole && text.size() == 2 * sizeof key ? key : 0;
}

Result<AssetPiece> read_asset_slice(std::string_view payload) {
  ByteReader reader(payload);
  AssetPiece piece;
  piece.name = reader.read_bytes(Asset::kNameSize);
  piece.whole_size = reader.read<std::uint32_t>();
  piece.offset = reader.read<std::uint32_t>();
  piece.bytes = reader.read_block();
  if (reader.has_failed() || piece.whole_size > Asset::kLargest || piece.bytes.empty() ||
      piece.offset >= piece.whole_size || piece.bytes.size() > piece.whole_size - piece.offset) {
    return Error{"a piece of an asset is damaged"};
  }
  return piece;
}

std::string write_asset_slice(std::string_view name, std::size_t whole_size, std::string_view bytes,
                              std::size_t offset, std::size_t size) {
  std::string payload(name);
  ByteWriter writer(payload);
  writer.write<std::uint32_t>(whole_size);
  writer.write<std::uint32_t>(offset);
  writer.write_block(bytes.substr(offset, size));
  return payload;
}

}  // namespace telemesh
