#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "telemesh/codec/asset.h"
#include "telemesh/codec/message.h"

namespace telemesh {

/// The first eight bytes of an asset's name, which tell one sender's assets apart. 0 is none.
using AssetKey = std::uint64_t;

AssetKey key_of(std::string_view asset_name);

/// Sixteen hexadecimal digits: the start of the name as sha256sum prints it.
std::string text_of_key(AssetKey key);
/// 0 if it is not such a text.
AssetKey key_in_text(std::string_view text);

}  // namespace telemesh
