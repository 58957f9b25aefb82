#pragma once

#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>

#include "telemesh/core/function_ref.h"
#include "telemesh/network/packet.h"

namespace telemesh {

/// How much of a link assets may use.
struct Allowance {
  /// Bits a second, with all headers.
  double rate = 0;
  /// They wait once the link has been given this many bytes of messages, of any track.
  std::uint64_t until = std::numeric_limits<std::uint64_t>::max();
  /// Padding takes what they leave.
  bool pads = false;
};

/// Lets the pieces of assets onto a link evenly, and so small that none holds up a skeleton.
class AssetPacer {
 public:
  /// Until then there is no limit.
  void allow(const Allowance& allowance) { allowance_ = allowance; }

  /// Every message that the link is given.
  void count(const Packet& packet) { sent_ += packet.bytes.size(); }
  [[nodiscard]] std::uint64_t sent() const { return sent_; }

  struct Turn {
    SharedPacket packet = {};
    /// Without a packet: when to ask again, unless something else has to happen first.
    std::optional<std::chrono::milliseconds> pause = {};
  };

  /// `piece` gives one of up to so many bytes, or null.
  Turn next(Moment now, FunctionRef<SharedPacket(std::size_t)> piece);

 private:
  std::optional<Allowance> allowance_;
  std::uint64_t sent_ = 0;
  Moment due_;
};

SharedPacket padding_packet(std::size_t payload_size);

}  // namespace telemesh
