#include "telemesh/pipelines/pose_backlog.h"

#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"

namespace telemesh {

void PoseBacklog::add_pose(const Packet& packet, std::int64_t now_us) {
  constexpr std::size_t kMostWaiting = 3600;
  constexpr std::size_t kLargestPose = 4096;
  if (packet.bytes.size() > kLargestPose) return;
  if (!has_shown_anyone_) {
    // A recording should not begin with the frames in which the sender was still making out who it
    // is.
    const Result<std::vector<TrackedBody>> bodies = read_pose_payload(packet.payload());
    if (!bodies || bodies->empty()) return;
    has_shown_anyone_ = true;
  }
  if (waiting_.size() == kMostWaiting) waiting_.pop_front();
  waiting_.push_back({packet, now_us});
}

void PoseBacklog::add_stored_mesh(Asset asset) {
  constexpr std::size_t kMostUnwritten = 32;
  if (!is_stored_mesh(asset.bytes)) return;
  if (unwritten_.size() == kMostUnwritten) unwritten_.erase(unwritten_.begin());
  unwritten_.push_back(std::move(asset));
  has_stored_mesh_ = true;
}

template <typename Test>
std::vector<Packet> PoseBacklog::take_while(Test test) {
  std::vector<Packet> taken;
  for (; !waiting_.empty() && test(waiting_.front()); waiting_.pop_front())
    taken.push_back(std::move(waiting_.front().packet));
  return taken;
}

std::vector<Packet> PoseBacklog::take_overdue(std::int64_t now_us) {
  return take_while(
      [&](const Waiting& pose) { return has_stored_mesh_ && now_us - pose.came_us > 1'000'000; });
}

std::vector<Packet> PoseBacklog::take_up_to(std::int64_t timestamp_us) {
  std::vector<Packet> taken = take_while(
      [&](const Waiting& pose) { return pose.packet.header.timestamp_us <= timestamp_us; });
  if (!taken.empty() && taken.back().header.timestamp_us == timestamp_us) taken.pop_back();
  return taken;
}

std::vector<Packet> PoseBacklog::take_all() {
  return take_while([](const Waiting&) { return true; });
}

bool PoseBacklog::is_long() const {
  return !waiting_.empty() &&
         waiting_.back().packet.header.timestamp_us - waiting_.front().packet.header.timestamp_us >
             kLongestGapUs;
}

}  // namespace telemesh
