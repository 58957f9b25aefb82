#include "telemesh/codec/model_frame.h"

#include <algorithm>
#include <set>

#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/core/bytes.h"

namespace telemesh {

namespace {

// A payload's first byte is the version, and these flags.
constexpr int kModelFrameVersion = 1;
constexpr int kModelVersionMask = 0x0F;
constexpr int kModelIsContinued = 0x10;
constexpr int kModelNamesAssets = 0x20;

/// With assets of the largest size, that is 2 GiB.
constexpr std::size_t kMostBodyAssets = 64;

std::string written_asset_names(const ModelFrame& frame) {
  std::string bytes;
  ByteWriter writer(bytes);
  writer.write<std::uint8_t>(frame.body.size());
  for (const std::string& name : frame.body) writer.write_bytes(name);
  writer.write<std::uint32_t>(frame.images.size());
  for (const ModelFrame::SharedImage& image : frame.images) {
    writer.write<std::uint32_t>(image.index);
    writer.write_bytes(image.asset);
  }
  return bytes;
}

/// Reads a key's payload up to its part of the coded model.
Result<ModelFrame> read_frame_start(ByteReader& reader) {
  ModelFrame frame;
  const auto form = reader.read<std::uint8_t>();
  if ((form & kModelVersionMask) > kModelFrameVersion)
    return Error{"a model is of a newer version. Update telemesh"};
  if ((form & kModelNamesAssets) != 0) {
    frame.body.resize(reader.read<std::uint8_t>());
    for (std::string& name : frame.body) name = reader.read_bytes(Asset::kNameSize);
    for (auto left = reader.read<std::uint32_t>(); left > 0 && !reader.has_failed(); --left) {
      const auto index = reader.read<std::uint32_t>();
      frame.images.push_back({index, std::string(reader.read_bytes(Asset::kNameSize))});
    }
  }
  if (reader.has_failed() || (form & kModelVersionMask) == 0 || frame.body.size() > kMostBodyAssets)
    return Error{"a model's message is damaged"};
  return frame;
}

}  // namespace

std::vector<std::string> ModelFrame::assets() const {
  std::vector<std::string> names = body;
  for (const SharedImage& image : images) names.push_back(image.asset);
  return names;
}

std::vector<std::string> write_model_messages(const ModelFrame& frame, MessageHeader header,
                                              std::size_t largest_payload) {
  header.track = Track::kModel;
  std::vector<std::string> messages;
  for (std::string_view rest = frame.coded; messages.empty() || !rest.empty();) {
    header.is_key = messages.empty();
    const bool has_names = header.is_key && !(frame.body.empty() && frame.images.empty());
    std::string payload(1, '\0');
    if (has_names) payload += written_asset_names(frame);
    const std::string_view part =
        rest.substr(0, largest_payload - std::min(largest_payload - 1, payload.size()));
    payload += part;
    rest.remove_prefix(part.size());
    payload[0] = static_cast<char>(kModelFrameVersion | (has_names ? kModelNamesAssets : 0) |
                                   (rest.empty() ? 0 : kModelIsContinued));
    messages.push_back(write_message(header, payload));
  }
  return messages;
}

bool is_continued_model(std::string_view payload) {
  return !payload.empty() && (payload[0] & kModelIsContinued) != 0;
}

Result<ModelFrame> read_model_frame(std::span<const std::string_view> payloads) {
  if (payloads.empty() || is_continued_model(payloads.back()) ||
      !std::all_of(payloads.begin(), payloads.end() - 1, is_continued_model)) {
    return Error{"a part of a model is missing"};
  }
  ByteReader reader(payloads[0]);
  Result<ModelFrame> frame = read_frame_start(reader);
  if (!frame) return frame;
  frame->coded = reader.rest();
  for (const std::string_view payload : payloads.subspan(1)) {
    if (payload.empty()) return Error{"a model's message is damaged"};
    frame->coded += payload.substr(1);
  }
  return frame;
}

Result<ModelFrame> read_model_names(std::string_view payload) {
  ByteReader reader(payload);
  return read_frame_start(reader);
}

std::vector<std::string> assets_named_in(const Message& message) {
  if (message.header.track == Track::kPerformer) {
    const Result<PerformerCard> card = read_performer_card(message.payload);
    if (card && !card->avatar_model.empty()) return {card->avatar_model};
  } else if (message.header.track == Track::kModel && message.header.is_key) {
    if (const Result<ModelFrame> frame = read_model_names(message.payload)) return frame->assets();
  }
  return {};
}

Result<std::string> coded_model_of(const ModelFrame& frame, AssetFinder find) {
  std::string coded;
  for (const std::string& name : frame.body) {
    const std::optional<std::string_view> bytes = find(name);
    if (!bytes) return Error{"a part of a model is missing"};
    coded += *bytes;
  }
  coded += frame.coded;
  return coded;
}

Result<Model> decode_model_frame(const ModelFrame& frame, AssetFinder find) {
  // A large model is not copied if it need not be.
  const Result<std::string> joined =
      frame.body.empty() ? Result(std::string()) : coded_model_of(frame, find);
  if (!joined) return joined.error();
  Result<Model> model = decode_model(frame.body.empty() ? frame.coded : *joined);
  if (!model) return model;
  // Each asset is copied once, so that a few names cannot ask for much memory.
  std::set<std::string_view> copied;
  for (const ModelFrame::SharedImage& image : frame.images) {
    if (image.index >= model->images.size() || !copied.insert(image.asset).second)
      return Error{"a model's list of images is damaged"};
    model->images[image.index].bytes = find(image.asset).value_or("");
  }
  return model;
}

std::vector<Asset> move_body_to_assets(ModelFrame& frame) {
  std::vector<Asset> assets;
  for (std::size_t offset = 0; offset < frame.coded.size(); offset += Asset::kLargest) {
    assets.push_back(*make_asset(frame.coded.substr(offset, Asset::kLargest)));
    frame.body.push_back(assets.back().name);
  }
  frame.coded = {};
  return assets;
}

}  // namespace telemesh
