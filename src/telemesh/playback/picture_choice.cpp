#include "telemesh/playback/picture_choice.h"

namespace telemesh {

void PictureChoice::add_pose(std::int64_t timestamp_us, std::int64_t now_us) {
  constexpr std::size_t kMostAhead = 512;
  if (newest_ && timestamp_us < newest_->timestamp_us) {
    ahead_.clear();
    mesh_us_.reset();
  }
  newest_ = {timestamp_us, now_us};
  if (mesh_us_ && timestamp_us <= *mesh_us_) return;
  if (ahead_.size() == kMostAhead) ahead_.pop_front();
  ahead_.push_back(*newest_);
}

void PictureChoice::add_mesh(std::int64_t timestamp_us) {
  mesh_us_ = timestamp_us;
  while (!ahead_.empty() && ahead_.front().timestamp_us <= timestamp_us) ahead_.pop_front();
}

void PictureChoice::update(std::int64_t now_us, bool wants_meshes, bool insists) {
  constexpr std::int64_t kCalmUs = 1'000'000;
  const std::int64_t longest_lag_us = insists ? 1'500'000 : shows_poses_ ? 300'000 : 360'000;
  if (!ahead_.empty() && now_us - ahead_.front().came_us > longest_lag_us) last_late_us_ = now_us;
  const bool is_late = last_late_us_ && now_us - *last_late_us_ < kCalmUs;
  const bool have_poses_ended = ahead_.empty() && newest_ && now_us - newest_->came_us > kCalmUs;
  shows_poses_ = newest_ && !have_poses_ended && (!wants_meshes || !mesh_us_ || is_late);
}

}  // namespace telemesh
