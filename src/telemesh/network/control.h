#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "telemesh/codec/cage_codec.h"
#include "telemesh/network/asset_pacer.h"
#include "telemesh/network/holdings.h"
#include "telemesh/network/outbox.h"

// The text messages of a room (docs/protocol.md).

namespace telemesh {

inline constexpr int kProtocolVersion = 1;

/// The last two are for a master (crew.h), and need the token for sending.
enum class RoomRole : std::uint8_t { kView, kSend, kNode, kOperator };

struct Hello {
  RoomRole role = RoomRole::kView;
  std::string token = {};
  std::string name = {};
  Subscription subscription = {};
  std::uint32_t sender = 0;
  /// The viewer gets a burst of padding, and nothing else until it subscribes.
  bool is_measured = false;
  /// It is the second connection of a viewer or a sender, for the poses.
  bool is_companion = false;
};

struct Welcome {
  bool may_send = false;
  bool has_recording = false;
  /// The server knows feedback, companions and named assets.
  bool adapts = false;
};

/// The `error` message.
struct Dismissal {
  std::string code;
  std::string message;
};

struct Roster {
  static constexpr std::size_t kMostNames = 50;

  std::size_t viewers = 0;
  std::vector<std::string> names = {};

  void add(const Roster& other) {
    viewers += other.viewers;
    for (const std::string& name : other.names) {
      if (names.size() < kMostNames) names.push_back(name);
    }
  }

  bool operator==(const Roster&) const = default;
};

struct Demand {
  TrackSet tracks;
};

/// A viewer asks for a sender's asset.
struct AssetRequest {
  std::uint32_t sender = 0;
};

/// A question whose answer is a report. A viewer's also says how much assets may take.
struct Feedback {
  std::uint32_t number = 0;
  std::optional<Allowance> allowance = {};
};

/// The server is to cut the connection, and drop what is on its way.
struct Reset {};

struct Ping {
  double time = 0;
};

struct Pong {
  double time = 0;
  std::int64_t server_us = 0;
};

/// What one server tells the others of its part of a room.
struct Presence {
  std::uint64_t edge = 0;
  Roster roster = {};
  TrackSet demand = {};
  std::vector<std::uint32_t> senders = {};
  /// The edges whose newest groups it needs.
  std::vector<std::uint64_t> lacks = {};
  /// The number of the next piece that it will send, which shows a loss that no later piece does.
  std::uint64_t sequence = 0;
  /// For each sender elsewhere whose asset a viewer has asked for, how many pieces are here.
  std::map<std::uint32_t, std::uint32_t> assets = {};
  /// Connections that take the stream, and are not in the roster.
  std::size_t companions = 0;
};

/// The first stands for a type that this version does not know.
using Control =
    std::variant<std::monostate, Hello, Welcome, Dismissal, Roster, Demand, Subscription, Ping,
                 Pong, Presence, AssetRequest, Feedback, Reset, HoldingsNews, Needs, CageEdit>;

std::string write_control(const Control& control);

/// Names come back printable, and cut to length. An error never quotes the text, which may hold a
/// token.
Result<Control> read_control(std::string_view text);

}  // namespace telemesh
