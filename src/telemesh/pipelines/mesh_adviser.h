#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "telemesh/core/progress.h"
#include "telemesh/network/uplink.h"

namespace telemesh {

/// Answers a room's questions about which stored mesh would help whom.
class MeshAdviser {
 public:
  /// As PoseSender::most_helpful().
  using Choice = std::function<std::shared_ptr<const Asset>(std::span<const std::string> held,
                                                            std::span<const std::string> pruned)>;

  /// The uplink must outlive this.
  MeshAdviser(Uplink& uplink, Choice choose) : uplink_(&uplink), choose_(std::move(choose)) {}

  /// Call it for each frame, after the performer's message has gone. It also keeps the room stocked
  /// with what a newcomer should get first. Returns whether it advised any mesh in answer.
  bool answer();

  /// After the last frame: goes on for a moment, while viewers still ask for more.
  void linger(Progress& progress);

  /// The room has forgotten this sender.
  void restart() { stocked_ = {}; }

  /// Of the distinct meshes that it has advised.
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  bool advise(const Holdings& holdings);
  [[nodiscard]] std::vector<std::string> names_of(const std::vector<AssetKey>& keys) const;

  Uplink* uplink_;
  Choice choose_;
  std::map<AssetKey, std::string> names_;
  std::uint64_t bytes_ = 0;
  Moment stocked_;
};

}  // namespace telemesh
