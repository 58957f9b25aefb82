#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/codec/message.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// A file that is sent once, in pieces, and is known by its hash (docs/bitstreams.md).
struct Asset {
  static constexpr std::size_t kNameSize = 32;
  static constexpr std::size_t kLargest = std::size_t{32} << 20;
  /// Small, so that a slow link can fit frames between two.
  static constexpr std::size_t kPieceSize = std::size_t{32} << 10;

  /// The SHA-256 of the bytes.
  std::string name;
  std::string bytes;
};

/// An error if there are no bytes, or too many.
Result<Asset> make_asset(std::string bytes);

/// Whole messages of the asset track, or of that of named assets.
std::vector<std::string> write_asset_messages(std::uint32_t sender, const Asset& asset,
                                              std::int64_t timestamp_us,
                                              Track track = Track::kAsset);

/// The payload of the asset track. The views are of the bytes that it was read from.
struct AssetPiece {
  std::string_view name;
  std::size_t whole_size = 0;
  std::size_t offset = 0;
  std::string_view bytes;

  [[nodiscard]] bool is_final() const { return offset + bytes.size() == whole_size; }
};

Result<AssetPiece> read_asset_piece(std::string_view payload);

/// From the payloads of all its pieces, in order. An error unless they have the hash that names
/// them. Safe on untrusted bytes.
Result<Asset> join_asset(const std::vector<std::string_view>& payloads);

/// A piece of a named asset as a link carries it, which may have any offset and size.
Result<AssetPiece> read_asset_slice(std::string_view payload);

/// The payload for up to `size` of `bytes`, from `offset` on. They may be the start of the asset.
std::string write_asset_slice(std::string_view name, std::size_t whole_size, std::string_view bytes,
                              std::size_t offset, std::size_t size);

}  // namespace telemesh
