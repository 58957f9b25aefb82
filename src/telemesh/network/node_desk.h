#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>

#include "telemesh/capture/live_grouper.h"
#include "telemesh/network/crew.h"
#include "telemesh/network/node_messages.h"
#include "telemesh/network/take_ledger.h"

namespace telemesh {

/// The clock that nodes follow: Unix time as it was when first asked, and steady from there.
std::int64_t master_time_us();

/// What the master knows of one node.
struct NodeView {
  enum class State : std::uint8_t { kConnected, kSilent, kLost };

  /// As the node describes it.
  Camera camera;
  std::string device = {};
  bool can_lock_exposure = false;
  State state = State::kConnected;
  NodeStatus status = {};
  /// May be null.
  SharedFrame latest = {};
  /// How much later than the first camera's its frame was, in the last group that had it.
  std::optional<std::int64_t> skew_us = {};
};

/// The master's side of all nodes: it tells them the time and what to do, groups their frames and
/// gathers their files. Any thread may call. It must outlive the server that admits to it.
class NodeDesk {
 public:
  static constexpr std::size_t kMostNodes = 32;

  /// `log` hears of nodes that come and go.
  NodeDesk(TakeLedger& ledger, std::function<void(const std::string&)> log)
      : ledger_(&ledger), log_(std::move(log)) {}

  /// For CrewDoor::admit.
  std::unique_ptr<CrewMember> admit(const Hello& hello, CrewLine& line);

  /// In order of name, with those that are lost.
  [[nodiscard]] std::vector<NodeView> nodes() const;

  /// Rises when a new camera comes, or one returns with other lenses.
  [[nodiscard]] int revision() const;

  /// See NodeOrders.
  void order_frames(std::int64_t interval_us, bool is_stage_empty);

  /// Of every camera if the name is empty.
  void lock_exposure(const std::string& camera, bool is_locked);

  /// Drops a camera whose node is lost.
  void forget(const std::string& camera);

  /// The newest group, once its number is above `after`. Nothing if none comes in time.
  std::optional<PackedGroup> wait_for_group(int after, std::chrono::milliseconds timeout) const;

 private:
  class Attendant;

  struct Seat {
    NodeView view;
    std::string rig_text;
    /// The node's own random number, and who serves its connection, if anyone.
    std::uint32_t sender = 0;
    const Attendant* attendant = nullptr;
    Moment heard;
    /// Until the operator says, a node keeps what it has.
    std::optional<bool> locks_exposure;
  };

  void form_groups();

  TakeLedger* ledger_;
  std::function<void(const std::string&)> log_;
  mutable std::mutex mutex_;
  mutable std::condition_variable has_group_;
  std::map<std::string, Seat> seats_;
  int revision_ = 0;
  NodeOrders orders_;
  LiveGrouper grouper_;
  std::optional<PackedGroup> newest_;
};

}  // namespace telemesh
