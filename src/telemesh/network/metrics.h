#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>

namespace telemesh {

/// What a server has done since it started.
struct ServerCounts {
  std::uint64_t received_messages = 0;
  std::uint64_t received_bytes = 0;
  std::uint64_t sent_messages = 0;
  std::uint64_t sent_bytes = 0;
  std::uint64_t dropped_messages = 0;
  /// By the code of the error.
  std::map<std::string, std::uint64_t> refusals = {
      {"busy", 0}, {"limit", 0}, {"origin", 0}, {"protocol", 0}, {"token", 0}};
};

struct RoomGauges {
  std::string name;
  /// Those at this server.
  std::size_t viewers = 0;
  std::size_t senders = 0;
  /// Whether it takes the room's stream from NATS.
  bool follows = false;
  /// Whether the asker may know of the room. All count in the totals.
  bool is_named = true;
};

/// In Prometheus' text format. `is_nats_connected` is absent without NATS.
std::string metrics_text(const ServerCounts& counts, std::span<const RoomGauges> rooms,
                         std::optional<bool> is_nats_connected);

}  // namespace telemesh
