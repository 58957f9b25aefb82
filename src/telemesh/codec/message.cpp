#include "telemesh/codec/message.h"

#include <algorithm>
#include <array>

#include "telemesh/codec/crc32.h"
#include "telemesh/core/bytes.h"

namespace telemesh {

namespace {

constexpr std::string_view kMark = "TM";
constexpr std::array<std::string_view, 23> kTrackNames = {
    "performer", "audio", "mesh",     "mesh-light",     "mesh-jpeg", "mesh-jpeg-light",
    "skeleton",  "asset", "model",    "named-asset",    "pose",      "",
    "",          "",      "spectral", "spectral-light", "",          "",
    "",          "cage",  "graph",    "matrix",         "shard"};
// Sums and differences of times then never overflow.
constexpr std::int64_t kFarthestTimeUs = std::int64_t{1} << 60;

bool is_time(std::int64_t us) { return us > -kFarthestTimeUs && us < kFarthestTimeUs; }

}  // namespace

std::string_view name_of(Track track) {
  const auto index = static_cast<std::size_t>(track);
  return index < kTrackNames.size() ? kTrackNames[index] : "";
}

std::optional<Track> track_named(std::string_view name) {
  const auto index = std::ranges::find(kTrackNames, name) - kTrackNames.begin();
  if (name.empty() || index == std::ssize(kTrackNames)) return std::nullopt;
  return static_cast<Track>(index);
}

std::string write_message(const MessageHeader& header, std::string_view payload) {
  std::string bytes;
  bytes.reserve(MessageHeader::kSize + payload.size());
  ByteWriter writer(bytes);
  writer.write_bytes(kMark);
  writer.write<std::uint8_t>(header.track);
  writer.write<std::uint8_t>(header.flags());
  writer.write<std::uint32_t>(header.sender);
  writer.write<std::int32_t>(header.number);
  writer.write<std::uint32_t>(payload.size());
  writer.write<std::int64_t>(header.timestamp_us);
  writer.write<std::int64_t>(header.arrival_us);
  writer.write<std::uint32_t>(crc32_of(payload));
  writer.write<std::uint32_t>(crc32_of(bytes));
  writer.write_bytes(payload);
  return bytes;
}

Result<MessageHeader> read_message_header(std::string_view bytes) {
  ByteReader reader(bytes);
  MessageHeader header;
  const std::string_view mark = reader.read_bytes(kMark.size());
  header.track = static_cast<Track>(reader.read<std::uint8_t>());
  const auto flags = reader.read<std::uint8_t>();
  header.is_key = (flags & 1) != 0;
  header.is_last = (flags & 2) != 0;
  header.is_lost = (flags & 4) != 0;
  header.sender = reader.read<std::uint32_t>();
  header.number = reader.read<std::int32_t>();
  header.payload_size = reader.read<std::uint32_t>();
  header.timestamp_us = reader.read<std::int64_t>();
  header.arrival_us = reader.read<std::int64_t>();
  header.payload_crc = reader.read<std::uint32_t>();
  const auto crc = reader.read<std::uint32_t>();
  if (reader.has_failed()) return Error{"a message is cut off in its header"};
  if (mark != kMark || crc != crc32_of(bytes.substr(0, MessageHeader::kSize - 4))) {
    return Error{"a message's header is damaged"};
  }
  if (header.payload_size > MessageHeader::kLargestPayload || header.number < 0 ||
      !is_time(header.timestamp_us) || !is_time(header.arrival_us)) {
    return Error{"a message's size, number or time is out of range"};
  }
  return header;
}

Result<Message> read_message(std::string_view bytes) {
  const Result<MessageHeader> header = read_message_header(bytes);
  if (!header) return header.error();
  const std::string_view payload = bytes.substr(MessageHeader::kSize);
  if (payload.size() != header->payload_size) return Error{"a message is not as long as it says"};
  if (crc32_of(payload) != header->payload_crc) return Error{"a message fails its checksum"};
  return Message{*header, payload};
}

}  // namespace telemesh
