#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>

#include "telemesh/network/packet.h"

namespace telemesh {

/// What a server puts up with. docs/limits.md lists the same.
struct ServerLimits {
  /// Viewers and senders together. Each may have a second connection, for poses.
  int members = 1000;
  /// Open connections from one address other than this machine's loopback.
  int connections_from_address = 256;
  /// A connection has this long for its request, and as long again for its hello.
  std::chrono::milliseconds greeting = std::chrono::seconds(5);

  /// Connections that are not members yet, or that fetch a page.
  static constexpr int kSpareConnections = 512;
  static constexpr std::size_t kRooms = 256;
  static constexpr std::size_t kSendersInRoom = 16;
  static constexpr std::size_t kLongestRoomName = 128;
  static constexpr std::size_t kLargestText = 4096;
  static constexpr std::size_t kLargestMessage =
      MessageHeader::kSize + MessageHeader::kLargestPayload;
  static constexpr double kTextsPerSecond = 20;
  static constexpr double kEditsPerSecond = 120;
  static constexpr double kMessagesPerSecond = 1000;
  static constexpr double kBytesPerSecond = 25e6;
  /// Each rate may be used up this far ahead.
  static constexpr double kBurstS = 5;
};

/// A token bucket.
class RateLimit {
 public:
  explicit RateLimit(double per_second, Moment now = current_moment())
      : per_second_(per_second), left_(per_second * ServerLimits::kBurstS), last_(now) {}

  /// Takes `amount`, unless that would pass the limit.
  bool allows(double amount, Moment now = current_moment()) {
    left_ = std::min(left_ + per_second_ * std::chrono::duration<double>(now - last_).count(),
                     per_second_ * ServerLimits::kBurstS);
    last_ = now;
    if (amount > left_) return false;
    left_ -= amount;
    return true;
  }

 private:
  double per_second_;
  double left_;
  Moment last_;
};

}  // namespace telemesh
