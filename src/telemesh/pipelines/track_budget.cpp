#include "telemesh/pipelines/track_budget.h"

#include <algorithm>
#include <utility>

#include "telemesh/codec/mesh_frame.h"

namespace telemesh {

namespace {

constexpr double kPoseRate = 45e3;
constexpr double kSoundTrackRate = 70e3;
/// A shape at half the resolution has a quarter of the vertices, and fewer bits for each.
constexpr double kLightShapeShare = 0.23;

}  // namespace

int TrackBudget::full_color_rate(double cap) {
  return static_cast<int>(cap > 0 ? std::max(cap / 2, cap - 3e6) : 3e6);
}

int TrackBudget::light_color_rate(double cap) {
  return static_cast<int>(cap > 0 ? std::min(0.35 * cap, 4e5) : 4e5);
}

bool TrackBudget::has_room_for_sound() const {
  return cap_ == 0 || !situation_.has_poses || cap_ >= 2 * kSoundTrackRate;
}

StreamLevel TrackBudget::level_under_cap() const {
  if (cap_ == 0 || is_trusted_ || !situation_.may_lighten || !shape_bits_)
    return StreamLevel::kFull;
  const double room =
      cap_ - (situation_.has_poses ? kPoseRate : 0) - (has_sound_ ? kSoundTrackRate : 0);
  const auto fits = [&](StreamLevel level, double rate) {
    return rate <= (level < level_ ? 0.85 : 1) * room;
  };
  const double shapes = *shape_bits_ / interval_s_;
  if (fits(StreamLevel::kFull, shapes + color_rate_)) return StreamLevel::kFull;
  return fits(StreamLevel::kLight, kLightShapeShare * shapes + light_color_rate(cap_))
             ? StreamLevel::kLight
             : StreamLevel::kPoses;
}

void TrackBudget::settle_level() {
  level_ = std::max(level_under_cap(), situation_.link);
  if (!situation_.has_poses) level_ = std::min(level_, StreamLevel::kLight);
}

void TrackBudget::earn(Moment now) {
  constexpr double kLongestSavingS = 0.3;
  // The rest is for stored meshes.
  const double rate = (situation_.has_poses ? 0.9 : 1) * cap_;
  const double elapsed_s =
      earned_ ? std::chrono::duration<double>(now - *earned_).count() : kLongestSavingS;
  earned_ = now;
  credit_bits_ = std::min(credit_bits_ + rate * elapsed_s, rate * kLongestSavingS);
}

TrackSet TrackBudget::choose(const Situation& situation, Moment now) {
  situation_ = situation;
  if (const std::optional<Moment> before = std::exchange(chosen_, now))
    interval_s_ +=
        0.02 * (std::min(std::chrono::duration<double>(now - *before).count(), 0.25) - interval_s_);
  settle_level();
  earn(now);
  TrackSet tracks;
  if (level_ == StreamLevel::kPoses || credit_bits_ < 0) return tracks;
  for (const Track track : kMeshTracks) {
    if (situation.demand.has(track))
      tracks.add(level_ == StreamLevel::kLight ? light_track_of(track) : track);
  }
  return tracks;
}

bool TrackBudget::admits_mesh(const Message& message) {
  const Result<MeshFrame> frame = read_mesh_frame(message.payload);
  if (!frame) return true;
  const double bits = 8.0 * static_cast<double>(frame->surface.size()) /
                      (is_light_track(message.header.track) ? kLightShapeShare : 1);
  const bool is_first = !shape_bits_;
  shape_bits_ = is_first ? bits : *shape_bits_ + 0.05 * (bits - *shape_bits_);
  if (!is_first) return true;
  settle_level();
  return level_ == StreamLevel::kFull ||
         (level_ == StreamLevel::kLight && is_light_track(message.header.track));
}

bool TrackBudget::admits(const Message& message, Moment now) {
  const MessageHeader& header = message.header;
  if (header.track == Track::kSkeleton) {
    // Poses say all that these do.
    is_dropping_skeletons_ =
        level_ == StreamLevel::kPoses || (is_dropping_skeletons_ && !header.is_key);
    if (is_dropping_skeletons_) return false;
  }
  if (cap_ == 0) return true;
  earn(now);
  // These wait until the link has room.
  if (header.track == Track::kNamedAsset || header.track == Track::kAsset) return true;
  if (header.track == Track::kAudio) {
    if (!has_room_for_sound()) return false;
    has_sound_ = true;
  }
  if (is_mesh_track(header.track) && !admits_mesh(message)) return false;
  if (header.track == Track::kModel || header.track == Track::kSpectralLight) {
    if (header.is_key) is_dropping_model_ = credit_bits_ < 0;
    if (is_dropping_model_) return false;
  }
  if (header.track == Track::kPose && 0.9 * cap_ < 2 * kPoseRate) {
    // Each is a key, so a cap too low for all of them thins them.
    if (level_ == StreamLevel::kPoses) credit_bits_ = std::max(credit_bits_, -0.1 * cap_);
    if (credit_bits_ < 0) return false;
  }
  credit_bits_ -=
      8.0 * static_cast<double>(MessageHeader::kSize + message.payload.size() + kLinkOverhead);
  return true;
}

}  // namespace telemesh
