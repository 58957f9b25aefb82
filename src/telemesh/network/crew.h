#pragma once

#include <functional>
#include <memory>
#include <string>

#include "telemesh/network/control.h"
#include "telemesh/network/packet.h"

// Capture nodes and operators come in by a room's door, with its token for sending and under its
// limits, but what they say goes to whoever runs the shoot.

namespace telemesh {

/// The connection of a node or an operator. Use it only from within the calls of its CrewMember.
class CrewLine {
 public:
  CrewLine() = default;
  CrewLine(const CrewLine&) = delete;
  CrewLine& operator=(const CrewLine&) = delete;
  virtual ~CrewLine() = default;

  virtual void say(std::string text) = 0;
  /// The member has packets.
  virtual void offer_packets() = 0;
};

/// Serves one connection, on the server's thread, and is destroyed when that ends. A call that
/// returns a Dismissal ends it.
class CrewMember {
 public:
  using Verdict = std::optional<Dismissal>;

  CrewMember() = default;
  CrewMember(const CrewMember&) = delete;
  CrewMember& operator=(const CrewMember&) = delete;
  virtual ~CrewMember() = default;

  /// A text whose type rooms do not know.
  virtual Verdict on_text(std::string_view text) = 0;
  virtual Verdict on_packet(const Packet& /*packet*/) { return std::nullopt; }
  /// Twenty times a second.
  virtual Verdict tick() = 0;
  /// Null if there is none.
  virtual SharedPacket next_packet() { return nullptr; }
};

struct CrewDoor {
  std::string room;
  /// The operator's. It must outlive the server.
  std::string_view page = {};
  /// Null if the server runs no shoot. The line outlives the member.
  std::function<std::unique_ptr<CrewMember>(const Hello&, CrewLine&)> admit = {};
};

}  // namespace telemesh
