#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/codec/asset.h"
#include "telemesh/codec/message.h"
#include "telemesh/core/function_ref.h"

namespace telemesh {

/// One frame of the model track (docs/bitstreams.md). Assets are known by their names.
struct ModelFrame {
  /// One of Model::images, whose bytes are an asset and not in the coded model.
  struct SharedImage {
    std::uint32_t index = 0;
    std::string asset;
  };

  /// The coded model is the bytes of these assets, and then `coded`.
  std::vector<std::string> body = {};
  std::vector<SharedImage> images = {};
  std::string coded = {};

  /// All that it needs.
  [[nodiscard]] std::vector<std::string> assets() const;
};

/// A key with the sender, number and times of `header`, and more messages if the frame is larger
/// than `largest_payload`.
std::vector<std::string> write_model_messages(
    const ModelFrame& frame, MessageHeader header,
    std::size_t largest_payload = MessageHeader::kLargestPayload);

/// Whether the next message of the track belongs to the same frame.
bool is_continued_model(std::string_view payload);

/// From the payloads of all its messages, in order. Safe on untrusted bytes.
Result<ModelFrame> read_model_frame(std::span<const std::string_view> payloads);

/// From the key's payload alone, without `coded`. Safe on untrusted bytes.
Result<ModelFrame> read_model_names(std::string_view payload);

/// The named assets that a performer's message, or the key of a model, needs. None for any other
/// message, or a damaged one.
std::vector<std::string> assets_named_in(const Message& message);

/// Gives the bytes of an asset, which stay valid for the caller's call, or nothing.
using AssetFinder = FunctionRef<std::optional<std::string_view>(const std::string& name)>;

/// An image that `find` lacks stays empty. Safe on untrusted bytes.
Result<Model> decode_model_frame(const ModelFrame& frame, AssetFinder find);

/// The coded model, of which a part may be in assets.
Result<std::string> coded_model_of(const ModelFrame& frame, AssetFinder find);

/// Moves `frame.coded` into assets, which it returns. A room caches those and never drops them, so
/// a model that stands still is sent once.
std::vector<Asset> move_body_to_assets(ModelFrame& frame);

}  // namespace telemesh
