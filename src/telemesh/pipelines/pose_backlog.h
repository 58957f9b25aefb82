#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "telemesh/codec/asset.h"
#include "telemesh/network/packet.h"

namespace telemesh {

/// A recorder gets a sender's poses at every level, and ahead of its meshes. This holds them back,
/// with their stored meshes, until it is clear that no mesh will come in their place.
class PoseBacklog {
 public:
  /// Meshes that pause for longer are worth filling in.
  static constexpr std::int64_t kLongestGapUs = 300'000;

  void add_pose(const Packet& packet, std::int64_t now_us);
  void add_stored_mesh(Asset asset);

  /// Those that have waited a second. None without a stored mesh to show them with.
  std::vector<Packet> take_overdue(std::int64_t now_us);
  /// Drops those up to a mesh of this time, and gives the ones before it.
  std::vector<Packet> take_up_to(std::int64_t timestamp_us);
  std::vector<Packet> take_all();
  /// Each comes once.
  std::vector<Asset> take_stored_meshes() { return std::exchange(unwritten_, {}); }

  [[nodiscard]] bool empty() const { return waiting_.empty(); }
  /// Whether they span more than kLongestGapUs.
  [[nodiscard]] bool is_long() const;
  [[nodiscard]] bool has_stored_mesh() const { return has_stored_mesh_; }

 private:
  struct Waiting {
    Packet packet;
    std::int64_t came_us;
  };

  template <typename Test>
  std::vector<Packet> take_while(Test test);

  std::deque<Waiting> waiting_;
  std::vector<Asset> unwritten_;
  bool has_shown_anyone_ = false;
  bool has_stored_mesh_ = false;
};

}  // namespace telemesh
