#include "telemesh/network/metrics.h"

#include <unistd.h>

#include <fmt/format.h>
#include <fstream>

namespace telemesh {
namespace {

std::string label_text(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '\\' || c == '"' || c == '\n') escaped += '\\';
    escaped += c == '\n' ? 'n' : c;
  }
  return escaped;
}

std::string metric_heading(std::string_view name, std::string_view help) {
  return fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help,
                     name.ends_with("_total") ? "counter" : "gauge");
}

std::string metric(std::string_view name, std::string_view help, std::uint64_t value) {
  return metric_heading(name, help) + fmt::format("{} {}\n", name, value);
}

std::string room_metric(std::string_view name, std::string_view help,
                        std::span<const RoomGauges> rooms, std::size_t RoomGauges::* value) {
  std::string text = metric_heading(name, help);
  for (const RoomGauges& room : rooms) {
    if (room.is_named)
      text += fmt::format("{}{{room=\"{}\"}} {}\n", name, label_text(room.name), room.*value);
  }
  return text;
}

std::uint64_t resident_bytes() {
  std::uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
}

}  // namespace

std::string metrics_text(const ServerCounts& counts, std::span<const RoomGauges> rooms,
                         std::optional<bool> is_nats_connected) {
  std::size_t viewers = 0;
  std::size_t senders = 0;
  std::size_t followed = 0;
  for (const RoomGauges& room : rooms) {
    viewers += room.viewers;
    senders += room.senders;
    followed += room.follows ? 1 : 0;
  }
  std::string text =
      metric("telemesh_rooms", "Rooms with anyone in them.", rooms.size()) +
      metric("telemesh_viewers", "Viewers at this server.", viewers) +
      metric("telemesh_senders", "Senders at this server.", senders) +
      room_metric("telemesh_room_viewers", "Viewers at this server, by room.", rooms,
                  &RoomGauges::viewers) +
      room_metric("telemesh_room_senders", "Senders at this server, by room.", rooms,
                  &RoomGauges::senders) +
      metric("telemesh_received_messages_total", "Messages from senders.",
             counts.received_messages) +
      metric("telemesh_received_bytes_total", "Bytes from senders.", counts.received_bytes) +
      metric("telemesh_sent_messages_total", "Messages to viewers.", counts.sent_messages) +
      metric("telemesh_sent_bytes_total", "Bytes to viewers.", counts.sent_bytes) +
      metric("telemesh_dropped_messages_total", "Messages dropped from the queues of slow viewers.",
             counts.dropped_messages) +
      metric_heading("telemesh_refusals_total", "Connections turned away or dropped, by reason.");
  for (const auto& [reason, count] : counts.refusals) {
    text += fmt::format("telemesh_refusals_total{{reason=\"{}\"}} {}\n", reason, count);
  }
  if (is_nats_connected) {
    text +=
        metric("telemesh_nats_connected", "Whether a NATS server is connected.",
               *is_nats_connected ? 1 : 0) +
        metric("telemesh_nats_followed_rooms", "Rooms whose streams come in from NATS.", followed);
  }
  return text + metric("process_resident_memory_bytes", "Resident memory.", resident_bytes());
}

}  // namespace telemesh
