#include "telemesh/network/asset_pacer.h"

#include <algorithm>

#include "telemesh/codec/asset.h"
#include "telemesh/codec/link_report.h"

namespace telemesh {

namespace {

/// A twentieth of a second's worth on a slow link, but one whole packet at most until a hundredth
/// is more than that.
std::size_t piece_size_at(double rate) {
  const double bytes_per_second = rate / 8;
  const double size =
      std::max(std::clamp(bytes_per_second / 20, 300.0, 1300.0), bytes_per_second / 100);
  return std::min(static_cast<std::size_t>(size), Asset::kPieceSize);
}

}  // namespace

SharedPacket padding_packet(std::size_t payload_size) {
  return packet_of({.track = kPaddingTrack}, std::string(payload_size, '\0'));
}

AssetPacer::Turn AssetPacer::next(Moment now, FunctionRef<SharedPacket(std::size_t)> piece) {
  if (!allowance_) return {piece(Asset::kPieceSize)};
  if (sent_ >= allowance_->until || allowance_->rate < 1000) return {};
  if (now < due_) return {.pause = std::chrono::ceil<std::chrono::milliseconds>(due_ - now)};
  const std::size_t size = piece_size_at(allowance_->rate);
  SharedPacket packet = piece(size);
  if (!packet && allowance_->pads) packet = padding_packet(size);
  if (!packet) return {};
  const std::chrono::duration<double> length(
      8 * static_cast<double>(packet->bytes.size() + kLinkOverhead) / allowance_->rate);
  // A timer that is a little late is made up for, and a rest is not.
  due_ = std::max(due_, now - std::chrono::milliseconds(20)) +
         std::chrono::duration_cast<Moment::duration>(length);
  return {packet};
}

}  // namespace telemesh
