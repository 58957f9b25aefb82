#pragma once

#include <array>
#include <deque>
#include <random>

#include "packets.h"
#include "telemesh/network/viewer_line.h"
#include "telemesh/playback/reception.h"

namespace telemesh {

/// A viewer behind a simulated link, with the server's end of both its connections, on a clock of
/// the test's own. Its transport is an ideal TCP: it fills the link's queue, and a lost packet
/// comes a round trip late and holds up those behind it.
class SimulatedViewer {
 public:
  static constexpr std::chrono::milliseconds kStep{5};
  static constexpr std::chrono::milliseconds kOneWay{40};

  struct Drawn {
    Moment at;
    std::chrono::microseconds delay;
    StreamLevel level;
  };

  SimulatedViewer(Room& room, double rate, double loss_share, unsigned seed, Moment now)
      : bits_per_second(rate), room_(&room), is_lost_(loss_share), random_(seed) {
    for (Connection& connection : lines_) connection.opens = now + 6 * kOneWay;
  }

  void step(Moment now) {
    for (const Line line : {Line::kPoses, Line::kMain}) {
      serve(line, now);
      receive(line, now);
    }
    Reception::Orders orders = reception.take_orders(time_us(now));
    for (std::size_t line = 0; line < lines_.size(); ++line) {
      texts += orders.texts[line].size();
      for (const std::string& text : orders.texts[line])
        lines_[line].said.emplace_back(now + kOneWay, *read_control(text));
    }
    if (orders.reopens_main) {
      lines_[0].arrivals.clear();
      lines_[0].opens = now + 6 * kOneWay;
    }
    if (reception.has_subscribed() && (levels.empty() || levels.back() != reception.level()))
      levels.push_back(reception.level());
  }

  static std::int64_t time_us(Moment moment) {
    return std::chrono::duration_cast<std::chrono::microseconds>(moment.time_since_epoch()).count();
  }

  double bits_per_second;
  Reception reception;
  std::vector<Drawn> drawn;
  std::vector<StreamLevel> levels;
  std::vector<Asset> assets;
  std::vector<MessageHeader> meshes;
  std::size_t texts = 0;

 private:
  static constexpr std::size_t kPacket = 1448;

  struct Connection {
    std::optional<ViewerLine> server;
    std::optional<Moment> opens;
    std::deque<std::pair<Moment, Control>> said;
    /// What the kernel holds, and how much of the first has gone.
    std::deque<SharedPacket> unsent;
    std::size_t unsent_bytes = 0;
    std::size_t offset = 0;
    Moment in_order;
    std::deque<std::pair<Moment, SharedPacket>> arrivals;
  };

  Connection& of(Line line) { return lines_[static_cast<std::size_t>(line)]; }

  void serve(Line line, Moment now) {
    Connection& connection = of(line);
    if (connection.opens && now >= *connection.opens) open(line, now);
    for (; !connection.said.empty() && connection.said.front().first <= now;
         connection.said.pop_front()) {
      const Control& control = connection.said.front().second;
      if (std::holds_alternative<Reset>(control)) {
        connection.server->leave();
        connection.server.reset();
      }
      if (connection.server) connection.server->hear(control, now);
    }
    while (connection.server && connection.unsent_bytes < 32 << 10) {
      SharedPacket packet = connection.server->next(now).packet;
      if (!packet) break;
      connection.unsent_bytes += packet->bytes.size();
      connection.unsent.push_back(std::move(packet));
    }
    if (connection.server) transmit(line, now);
  }

  void open(Line line, Moment now) {
    Connection& connection = of(line);
    connection.opens.reset();
    connection.unsent.clear();
    connection.arrivals.clear();
    connection.unsent_bytes = connection.offset = 0;
    connection.in_order = now;
    const bool is_main = line == Line::kMain;
    connection.server.emplace(
        *room_, member_,
        Hello{.subscription = {{}, {}}, .is_measured = is_main, .is_companion = !is_main}, 0, now);
    // No packet stands for the welcome.
    connection.arrivals.emplace_back(std::max(now, free_) + kOneWay, nullptr);
  }

  void transmit(Line line, Moment now) {
    Connection& connection = of(line);
    while (!connection.unsent.empty() &&
           (line == Line::kPoses || free_ - now < std::chrono::milliseconds(80))) {
      const SharedPacket packet = connection.unsent.front();
      const std::size_t size = std::min(kPacket, packet->bytes.size() - connection.offset);
      const std::chrono::duration<double> length(8 * static_cast<double>(size + kLinkOverhead) /
                                                 bits_per_second);
      free_ = std::max(free_, now) + std::chrono::duration_cast<Moment::duration>(length);
      connection.in_order =
          std::max(connection.in_order, free_ + (is_lost_(random_) ? 4 : 1) * kOneWay);
      connection.unsent_bytes -= size;
      connection.offset += size;
      if (connection.offset < packet->bytes.size()) continue;
      connection.arrivals.emplace_back(connection.in_order, packet);
      connection.unsent.pop_front();
      connection.offset = 0;
    }
  }

  void receive(Line line, Moment now) {
    Connection& connection = of(line);
    for (auto& arrivals = connection.arrivals; !arrivals.empty() && arrivals.front().first <= now;
         arrivals.pop_front()) {
      const SharedPacket& packet = arrivals.front().second;
      if (connection.opens) continue;
      if (!packet) {
        reception.on_welcome(line, time_us(now));
        continue;
      }
      auto news = reception.add(line, {packet->header, packet->payload()}, time_us(now));
      if (news.arrived) assets.push_back(*std::move(news.arrived));
      draw(packet->header, now);
    }
  }

  void draw(const MessageHeader& header, Moment now) {
    if (is_mesh_track(header.track)) meshes.push_back(header);
    const bool shows_poses = reception.shows_poses(header.sender) && !assets.empty();
    const bool is_shape = is_mesh_track(header.track) || is_spectral_track(header.track);
    if (shows_poses ? header.track != Track::kPose : !is_shape) return;
    const StreamLevel mesh_level =
        is_light_track(header.track) || header.track == Track::kSpectralLight ? StreamLevel::kLight
                                                                              : StreamLevel::kFull;
    drawn.push_back({now, std::chrono::microseconds(time_us(now) - header.timestamp_us),
                     shows_poses ? StreamLevel::kPoses : mesh_level});
  }

  Room* room_;
  Member member_;
  std::bernoulli_distribution is_lost_;
  std::mt19937 random_;
  /// When the wire has sent all that is in its queue.
  Moment free_;
  std::array<Connection, 2> lines_;
};

}  // namespace telemesh
