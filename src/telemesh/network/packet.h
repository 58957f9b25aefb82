#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "telemesh/codec/message.h"

namespace telemesh {

using Moment = std::chrono::steady_clock::time_point;

inline Moment current_moment() { return std::chrono::steady_clock::now(); }

inline std::int64_t unix_time_us() {
  return std::chrono::duration_cast<std::chrono::microseconds>(
             std::chrono::system_clock::now().time_since_epoch())
      .count();
}

/// Counts from any start, and is never set.
inline std::int64_t steady_time_us() {
  return std::chrono::duration_cast<std::chrono::microseconds>(current_moment().time_since_epoch())
      .count();
}

/// A message whose checksums hold. All who get it share the one copy.
struct Packet {
  MessageHeader header;
  std::string bytes;

  [[nodiscard]] std::string_view payload() const {
    return std::string_view(bytes).substr(MessageHeader::kSize);
  }
};

using SharedPacket = std::shared_ptr<const Packet>;

inline Result<SharedPacket> make_packet(std::string bytes) {
  const Result<Message> message = read_message(bytes);
  if (!message) return message.error();
  return std::make_shared<const Packet>(Packet{message->header, std::move(bytes)});
}

/// A message made here, whose checksums need no checking.
inline SharedPacket packet_of(const MessageHeader& header, std::string_view payload) {
  std::string bytes = write_message(header, payload);
  return std::make_shared<const Packet>(Packet{*read_message_header(bytes), std::move(bytes)});
}

/// Says that a sender has left.
inline SharedPacket farewell_packet(std::uint32_t sender, bool is_lost) {
  return packet_of({.is_last = true, .is_lost = is_lost, .sender = sender}, {});
}

constexpr bool is_farewell(const MessageHeader& header) {
  return header.track == Track::kPerformer && header.is_last;
}

}  // namespace telemesh
