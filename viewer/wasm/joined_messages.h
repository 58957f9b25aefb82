#pragma once

#include <string_view>
#include <vector>

#include "telemesh/codec/message.h"

namespace telemesh {

/// Of messages in a row whose payloads the caller has had checked.
inline Result<std::vector<Message>> messages_in(std::string_view bytes) {
  std::vector<Message> messages;
  while (!bytes.empty()) {
    const Result<MessageHeader> header = read_message_header(bytes);
    if (!header) return header.error();
    bytes.remove_prefix(MessageHeader::kSize);
    messages.push_back({*header, bytes.substr(0, header->payload_size)});
    bytes.remove_prefix(messages.back().payload.size());
  }
  return messages;
}

inline Result<std::vector<std::string_view>> payloads_in(std::string_view bytes) {
  const Result<std::vector<Message>> messages = messages_in(bytes);
  if (!messages) return messages.error();
  std::vector<std::string_view> payloads;
  for (const Message& message : *messages) payloads.push_back(message.payload);
  return payloads;
}

}  // namespace telemesh
