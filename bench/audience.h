#pragma once

#include <fmt/format.h>

#include <deque>
#include <functional>
#include <vector>

#include "telemesh/core/statistics.h"
#include "telemesh/network/room_client.h"

namespace telemesh::bench {

/// When a frame was done with, and how long after it reached its sender.
struct Sighting {
  Moment at;
  double delay_ms = 0;
  std::size_t bytes = 0;
  int number = 0;
};

/// Viewers of one room, on one thread.
class Audience {
 public:
  /// `use` gets each frame before its delay is taken.
  Audience(const RoomUrl& url, std::size_t count, std::function<void(const Packet&)> use = {})
      : use_(std::move(use)), sightings_(count) {
    loop_.call([&] {
      for (std::size_t k = 0; k < count; ++k) {
        clients_.emplace_back(
            loop_, ClientOptions{url}, Hello(),
            RoomClient::Callbacks{
                .on_packet = [this, k](const SharedPacket& packet) { see(k, *packet); }});
      }
    });
  }
  Audience(const Audience&) = delete;
  Audience& operator=(const Audience&) = delete;
  ~Audience() { loop_.stop(); }

  /// Each viewer's, since the last call.
  std::vector<std::vector<Sighting>> take() {
    std::vector<std::vector<Sighting>> taken(sightings_.size());
    loop_.call([&] { taken.swap(sightings_); });
    return taken;
  }

 private:
  void see(std::size_t viewer, const Packet& packet) {
    if (!is_mesh_track(packet.header.track)) return;
    if (use_) use_(packet);
    sightings_[viewer].push_back(
        {current_moment(), static_cast<double>(unix_time_us() - packet.header.arrival_us) / 1000,
         packet.bytes.size(), packet.header.number});
  }

  EventLoop loop_;
  std::function<void(const Packet&)> use_;
  std::vector<std::vector<Sighting>> sightings_;
  std::deque<RoomClient> clients_;
};

/// The mean rates of a viewer over `seconds`, and the delays of all.
inline std::string summary_of(const std::vector<std::vector<Sighting>>& viewers, double seconds) {
  std::vector<double> delays;
  double bytes = 0;
  for (const std::vector<Sighting>& viewer : viewers) {
    for (const Sighting& sighting : viewer) {
      delays.push_back(sighting.delay_ms);
      bytes += static_cast<double>(sighting.bytes);
    }
  }
  if (delays.empty()) return "no frame came";
  const double viewer_s = seconds * static_cast<double>(viewers.size());
  return fmt::format(
      "{:.1f} frames/s, {:.2f} Mbit/s; delay {:.1f} ms median, {:.1f} ms at 95%, {:.1f} ms at most",
      static_cast<double>(delays.size()) / viewer_s, 8e-6 * bytes / viewer_s, median(delays),
      quantile(delays, 0.95), quantile(delays, 1));
}

}  // namespace telemesh::bench
