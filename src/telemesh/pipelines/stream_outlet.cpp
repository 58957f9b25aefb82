#include "telemesh/pipelines/stream_outlet.h"

#include "telemesh/core/input_error.h"

namespace telemesh {

StreamOutlet::StreamOutlet(const StreamJob& job, Uplink& uplink, double share)
    : uplink_(&uplink),
      mode_(job.mode),
      cap_(share * job.bit_rate.value_or(0)),
      takes_poses_(uplink.adapts() && !job.skeletons.avatar &&
                   (job.mode == StreamMode::kAuto || job.mode == StreamMode::kPose)),
      budget_(cap_, job.color_bit_rate.value_or(TrackBudget::full_color_rate(cap_))) {
  if (job.mode == StreamMode::kPose && !uplink.adapts())
    throw InputError("That server is of before poses.\nUpdate it, or leave out --mode.");
  uplink.cap(cap_);
}

void StreamOutlet::trust() {
  const std::lock_guard lock(mutex_);
  budget_.trust();
}

TrackSet StreamOutlet::tracks(bool has_poses) {
  const TrackSet demand = uplink_->demand();
  const bool is_pose_mode = mode_ == StreamMode::kPose;
  // Only viewers who adapt ask for poses. The others are better off with a few whole frames.
  const bool suits_viewers = demand.has(Track::kPose) || !uplink_->is_mesh_wanted();
  const std::lock_guard lock(mutex_);
  TrackSet tracks = budget_.choose({.demand = demand,
                                    .link = is_pose_mode ? StreamLevel::kPoses : uplink_->level(),
                                    .has_poses = has_poses || is_pose_mode,
                                    .may_lighten = mode_ == StreamMode::kAuto && suits_viewers},
                                   current_moment());
  if (suits_viewers) tracks.add(Track::kPose);
  // Whoever watches may be of before named assets, and a short stream cannot wait to be asked.
  const bool may_need_glb = !suits_viewers && !demand.has(Track::kNamedAsset);
  if (demand.has(Track::kAsset) || may_need_glb || !uplink_->adapts()) tracks.add(Track::kAsset);
  // In an empty room a character's model waits for the first who comes.
  const bool is_empty = suits_viewers && !demand.has(Track::kPose);
  if (demand.has(Track::kNamedAsset) || is_empty) tracks.add(Track::kNamedAsset);
  return tracks;
}

bool StreamOutlet::is_at_poses() {
  const std::lock_guard lock(mutex_);
  return budget_.level() == StreamLevel::kPoses;
}

void StreamOutlet::publish(std::string message) {
  if (const Result<MessageHeader> header = read_message_header(message)) {
    const std::lock_guard lock(mutex_);
    const std::string_view payload = std::string_view(message).substr(MessageHeader::kSize);
    if (!budget_.admits({*header, payload}, current_moment())) return;
  }
  bytes_ += message.size();
  uplink_->publish(std::move(message));
}

}  // namespace telemesh
