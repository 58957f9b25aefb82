#include "telemesh/codec/asset_slice.h"

#include <fmt/format.h>
#include <charconv>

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

}  // namespace telemesh
