#pragma once

#include "telemesh/network/packet.h"

namespace telemesh {

inline SharedPacket card_packet(std::uint32_t sender) {
  return *make_packet(write_message({.sender = sender}, "card"));
}

/// Every tenth number is a key.
inline SharedPacket frame_packet(std::uint32_t sender, int number, Track track = Track::kMesh,
                                 std::size_t size = 8) {
  return *make_packet(write_message(
      {.track = track, .is_key = number % 10 == 0, .sender = sender, .number = number},
      std::string(size, static_cast<char>(number))));
}

/// Whether each frame is a key, or follows the one before it on its track.
inline bool is_decodable(const std::vector<MessageHeader>& frames) {
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (!frames[i].is_key && (i == 0 || frames[i - 1].track != frames[i].track ||
                              frames[i - 1].number + 1 != frames[i].number))
      return false;
  }
  return true;
}

}  // namespace telemesh
