#include "telemesh/network/track_rates.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace telemesh {

namespace {

constexpr double kRateMemoryS = 2;
constexpr double kTrackEndS = 1.5;
/// A key frame alone says too much.
constexpr double kShortestRateSpanS = 0.2;

/// About how the mesh tracks compare, in the order of kMeshTracks.
double usual_share_of(Track track) {
  constexpr std::array kShares = {1.0, 0.2, 3.0, 0.9};
  return kShares[static_cast<std::size_t>(track) - static_cast<std::size_t>(Track::kMesh)];
}

double seconds_between(Moment from, Moment to) {
  return std::chrono::duration<double>(to - from).count();
}

}  // namespace

void TrackRates::add(const Packet& packet, Moment now) {
  const Track track = packet.header.track;
  if (!is_mesh_track(track) && !is_spectral_track(track) && track != Track::kPose &&
      track != Track::kAudio)
    return;
  Sums& sums = sums_[track];
  double gap_s = seconds_between(std::exchange(sums.last, now), now);
  if (gap_s > kTrackEndS) gap_s = 1.0 / 30;
  const double kept = std::exp(-gap_s / kRateMemoryS);
  sums.bits = kept * sums.bits + 8.0 * static_cast<double>(packet.bytes.size() + kLinkOverhead);
  sums.seconds = kept * sums.seconds + gap_s;
}

double TrackRates::last_known(Track track) const {
  const auto found = sums_.find(track);
  if (found == sums_.end()) return 0;
  const double shortest_s = is_mesh_track(track) ? kShortestRateSpanS : 1.0 / 30;
  return found->second.bits / std::max(found->second.seconds, shortest_s);
}

double TrackRates::current(Track track, Moment now) const {
  const auto found = sums_.find(track);
  const bool is_live =
      found != sums_.end() && seconds_between(found->second.last, now) <= kTrackEndS;
  return is_live ? last_known(track) : 0;
}

double TrackRates::expected(Track track) const {
  if (sums_.contains(track)) return last_known(track);
  for (const Track other : kMeshTracks) {
    if (sums_.contains(other))
      return last_known(other) * usual_share_of(track) / usual_share_of(other);
  }
  return 0;
}

void TrackRates::add_to(Offer& offer, bool takes_jpeg, Moment now) const {
  offer.poses += current(Track::kPose, now);
  offer.sound += current(Track::kAudio, now);
  const double light_spectra = current(Track::kSpectralLight, now);
  offer.light += light_spectra;
  offer.full += std::max(current(Track::kSpectral, now), light_spectra);
  const auto is_live = [&](Track track) { return current(track, now) > 0; };
  if (std::ranges::none_of(kMeshTracks, is_live)) return;
  const double light = expected(takes_jpeg ? Track::kMeshJpegLight : Track::kMeshLight);
  offer.light += light;
  // A sender that makes no full level has been held to the light one.
  offer.full +=
      is_live(Track::kMesh) ? expected(takes_jpeg ? Track::kMeshJpeg : Track::kMesh) : light;
}

}  // namespace telemesh
