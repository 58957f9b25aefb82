#include "telemesh/codec/asset.h"

#include <fmt/format.h>

#include "telemesh/codec/message.h"
#include "telemesh/codec/sha256.h"
#include "telemesh/core/bytes.h"

namespace telemesh {

Result<Asset> make_asset(std::string bytes) {
  if (bytes.empty()) return Error{"it is empty"};
  if (bytes.size() > Asset::kLargest) {
    return Error{fmt::format("it has {} MiB, and a stream carries up to {}",
                             (bytes.size() >> 20) + 1, Asset::kLargest >> 20)};
  }
  std::string name = sha256_of_bytes(bytes);
  return Asset{std::move(name), std::move(bytes)};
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

std::vector<std::string> write_asset_messages(std::uint32_t sender, const Asset& asset,
                                              std::int64_t timestamp_us, Track track) {
  std::vector<std::string> messages;
  for (std::size_t offset = 0; offset < asset.bytes.size(); offset += Asset::kPieceSize) {
    const std::string payload =
        write_asset_slice(asset.name, asset.bytes.size(), asset.bytes, offset, Asset::kPieceSize);
    messages.push_back(write_message({.track = track,
                                      .is_key = offset == 0,
                                      .sender = sender,
                                      .number = static_cast<int>(messages.size()),
                                      .timestamp_us = timestamp_us},
                                     payload));
  }
  return messages;
}

Result<AssetPiece> read_asset_piece(std::string_view payload) {
  Result<AssetPiece> piece = read_asset_slice(payload);
  if (!piece || piece->offset % Asset::kPieceSize != 0 ||
      piece->bytes.size() != std::min(Asset::kPieceSize, piece->whole_size - piece->offset)) {
    return Error{"a piece of a character is damaged"};
  }
  return piece;
}

Result<Asset> join_asset(const std::vector<std::string_view>& payloads) {
  Asset asset;
  for (const std::string_view payload : payloads) {
    const Result<AssetPiece> piece = read_asset_piece(payload);
    if (!piece) return piece.error();
    if (piece->offset != asset.bytes.size()) break;
    asset.bytes += piece->bytes;
    if (!piece->is_final()) continue;
    asset.name = piece->name;
    if (sha256_of_bytes(asset.bytes) == asset.name) return asset;
    return Error{"the character does not have the hash that names it"};
  }
  return Error{"a piece of the character is missing"};
}

}  // namespace telemesh
