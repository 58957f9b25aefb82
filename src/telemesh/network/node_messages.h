#pragma once

#include <cstdint>
#include <string>
#include <variant>

#include "telemesh/io/packed_frame.h"
#include "telemesh/network/packet.h"

// What a capture node and its master say to each other (docs/protocol.md).

namespace telemesh {

inline constexpr auto kFrameTrack = static_cast<Track>(16);
inline constexpr auto kPieceTrack = static_cast<Track>(17);

/// Whether someone else's text can name a file or folder that stays where it is put, is not hidden,
/// and can be copied to any common file system. An error reads on from "A name".
Status check_plain_name(std::string_view name);

/// A node's first message.
struct NodeCard {
  /// The text of a rig.json with its one camera.
  std::string rig;
  std::string device;
  bool can_lock_exposure = false;
};

/// The master sends it back with `master_us`.
struct TimeQuestion {
  std::int64_t node_us = 0;
  std::int64_t master_us = 0;
};

struct NodeStatus {
  bool is_synchronized = false;
  std::int64_t clock_doubt_us = 0;
  double drift_ppm = 0;
  std::int64_t period_us = 33'333;
  double frames_per_second = 0;
  /// Frames that the camera never delivered, by the gaps.
  std::uint64_t dropped = 0;
  /// Frames that the link had no room for.
  std::uint64_t unsent = 0;
  bool is_exposure_locked = false;
  std::uint64_t free_bytes = 0;
  /// What recording takes.
  double bytes_per_second = 0;
  /// Of the take that it is recording, and its frames so far.
  std::string take_id = {};
  std::uint64_t recorded = 0;
  std::string trouble = {};
};

/// All that the master wants of a node. It holds until the next, even without the master.
struct NodeOrders {
  /// The node sends the frame nearest to each multiple of this on the master's clock. 0 is all.
  std::int64_t interval_us = 500'000;
  /// The take to record, from `start_us` on. Empty for none.
  std::string take_id = {};
  std::int64_t start_us = 0;
  bool locks_exposure = false;
  /// A node that plays a recording shows its background.
  bool is_stage_empty = false;

  bool operator==(const NodeOrders&) const = default;
};

/// Which file does the node have of a take?
struct FileQuestion {
  std::string take_id;
};

/// The answer. The file's name is never the node's to choose.
struct FileOffer {
  std::string take_id;
  std::uint64_t size = 0;
  /// Empty if it has none.
  std::string sha256 = {};
  /// How much time the file has frames for.
  std::int64_t covered_us = 0;
};

/// Asks for one piece of the file that was last offered.
struct PieceRequest {
  static constexpr std::uint32_t kLargest = 256 << 10;

  std::uint64_t offset = 0;
  std::uint32_t size = 0;
};

/// The master has the file, checked and on its disk.
struct FileReceipt {
  std::string take_id;
};

/// The first stands for a type that this version does not know.
using NodeMessage = std::variant<std::monostate, NodeCard, TimeQuestion, NodeStatus, NodeOrders,
                                 FileQuestion, FileOffer, PieceRequest, FileReceipt>;

std::string write_node_message(const NodeMessage& message);

/// Texts come back printable, times within a range in which sums are safe, and a take's id plain.
Result<NodeMessage> read_node_message(std::string_view text);

/// Null if the frame is too large for a message.
SharedPacket frame_packet(const PackedFrame& frame);
Result<PackedFrame> read_frame_packet(const Packet& packet);

/// The header's timestamp holds the offset.
SharedPacket piece_packet(std::uint64_t offset, std::string_view bytes);

}  // namespace telemesh
