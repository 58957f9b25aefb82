#pragma once

#include <memory>
#include <vector>

#include "telemesh/codec/asset.h"
#include "telemesh/network/packet.h"

namespace telemesh {

/// As much of one sender's asset as has come, by the numbers in the headers alone. Outboxes share
/// it, and see it grow.
class AssetPieces {
 public:
  /// False for all but the next piece of an asset that is within the limits.
  bool add(const SharedPacket& packet) {
    constexpr std::size_t kLargestPiece = Asset::kPieceSize + 256;
    if (packet->header.number != std::ssize(pieces_) || packet->bytes.size() > kLargestPiece ||
        pieces_.size() == Asset::kLargest / Asset::kPieceSize) {
      return false;
    }
    pieces_.push_back(packet);
    return true;
  }

  [[nodiscard]] std::size_t size() const { return pieces_.size(); }
  [[nodiscard]] const SharedPacket& operator[](std::size_t number) const { return pieces_[number]; }

 private:
  std::vector<SharedPacket> pieces_;
};

}  // namespace telemesh
