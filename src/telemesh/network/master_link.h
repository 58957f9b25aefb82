#pragma once

#include <deque>
#include <mutex>
#include <set>

#include "telemesh/capture/clock_follower.h"
#include "telemesh/core/progress.h"
#include "telemesh/network/limits.h"
#include "telemesh/network/node_files.h"
#include "telemesh/network/room_client.h"

namespace telemesh {

/// A node's connection to its master, on a thread of its own. It keeps the master's clock, reports,
/// sends frames, and hands out recordings. It reconnects by itself. One other thread may call.
class MasterLink {
 public:
  /// What the capturing thread goes by.
  struct Brief {
    NodeOrders orders;
    /// Absent until the master has answered.
    std::optional<ClockMap> master_from_node;
  };

  /// Recordings are in `folder`, and are deleted once they are gathered if `frees_gathered`.
  MasterLink(const ClientOptions& options, const NodeCard& card, const std::string& camera,
             const std::filesystem::path& folder, bool frees_gathered, Progress& progress);
  MasterLink(const MasterLink&) = delete;
  MasterLink& operator=(const MasterLink&) = delete;
  ~MasterLink();

  /// The take in these orders is not offered to the master before release(). Throws InputError once
  /// the master has turned the node away for good.
  Brief brief();
  /// The take's file is closed.
  void release(const std::string& take_id);
  [[nodiscard]] std::filesystem::path path_of(const std::string& take_id) const {
    return files_.path_of(take_id);
  }
  [[nodiscard]] bool is_gathered(const std::string& take_id) const;

  /// By this machine's own Unix time until the master has answered.
  [[nodiscard]] std::int64_t master_now_us() const;

  /// The link adds what it knows itself: the clock, and unsent frames.
  void report(const NodeStatus& status);

  /// Never waits. If the link is too slow, older frames are dropped.
  void send(const PackedFrame& frame);

  [[nodiscard]] std::uint64_t sent() const;
  [[nodiscard]] std::uint64_t unsent() const;

 private:
  void on_control(const Control& control, const NodeCard& card);
  void on_message(const NodeMessage& message);
  void tick();
  void send_status();
  SharedPacket next_packet();

  Progress* progress_;
  bool frees_gathered_;

  mutable std::mutex mutex_;
  MasterClock clock_;
  NodeOrders orders_;
  NodeStatus status_;
  std::set<std::string> open_takes_;
  std::set<std::string> gathered_;
  std::deque<SharedPacket> frames_;
  std::uint64_t sent_ = 0;
  std::uint64_t unsent_ = 0;
  bool is_connected_ = false;
  std::optional<std::string> failure_;

  // The rest is the loop's.
  EventLoop loop_;
  NodeFiles files_;
  std::string file_trouble_;
  std::string last_complaint_;
  /// Below the master's limit, so that a burst after a stall stays within it.
  RateLimit bytes_{0.9 * ServerLimits::kBytesPerSecond};
  bool is_pieces_turn_ = false;
  int ticks_ = 0;
  /// Questions for the time.
  int unanswered_ = 0;
  Timer ticker_{loop_};
  std::optional<RoomClient> client_;
};

}  // namespace telemesh
