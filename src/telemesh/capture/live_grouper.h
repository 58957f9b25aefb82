#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "telemesh/io/packed_frame.h"

namespace telemesh {

using SharedFrame = std::shared_ptr<const PackedFrame>;

/// The frames of one instant, as they came from the cameras.
struct PackedGroup {
  /// Counts the groups.
  int number = 0;
  /// Of its earliest frame.
  std::int64_t timestamp_us = 0;
  /// Of its last frame.
  std::int64_t arrival_us = 0;
  /// By camera.
  std::map<std::string, SharedFrame> frames = {};
};

/// Groups frames by choose_group() as they arrive over links of different delay. Timestamps are on
/// one clock, and arrivals on one.
class LiveGrouper {
 public:
  /// How long a group waits for a camera that is still sending.
  static constexpr std::int64_t kPatienceUs = 250'000;

  /// `period_us` is the camera's own, even if it sends only some of its frames.
  void add(const std::string& camera, SharedFrame frame, std::int64_t period_us,
           std::int64_t now_us);

  /// Nothing waits for it any more.
  void remove(const std::string& camera) { queues_.erase(camera); }

  /// The next group, if it is complete or has waited enough. A group that lacks a camera which the
  /// one just before had is passed over, since a surface made of it would flicker.
  std::optional<PackedGroup> next(std::int64_t now_us);

 private:
  struct Waiting {
    SharedFrame frame;
    std::int64_t arrival_us;
  };

  struct Queue {
    std::deque<Waiting> frames;
    std::int64_t period_us = 0;
    /// Whether the last group that waited for it did so in vain.
    bool is_behind = false;
  };

  [[nodiscard]] bool is_ready(std::int64_t now_us);
  PackedGroup take_group();

  std::map<std::string, Queue> queues_;
  std::optional<PackedGroup> last_;
};

}  // namespace telemesh
