#include "telemesh/pipelines/live_poses.h"

#include <algorithm>
#include <utility>

#include "telemesh/core/input_error.h"

namespace telemesh {

namespace {

constexpr std::string_view kNobodyFound =
    "no person was found whose skeleton fits their mesh, so there are no poses to show.\n"
    "Poses need someone who is seen whole; leave out --mode to send the meshes.";

constexpr double kLeastPoseCap = 48e3;

/// Under a low cap, a smaller mesh soon is better than a finer one late.
PoseSenderOptions pose_options_under(double cap) {
  PoseSenderOptions options;
  if (cap == 0) return options;
  const auto bytes_in = [&](double seconds, std::size_t least, std::size_t most) {
    return std::clamp(static_cast<std::size_t>(seconds * cap / 8), least, most);
  };
  options.draft_bytes = bytes_in(1, 14'000, options.draft_bytes);
  options.mesh_bytes = bytes_in(3, 40'000, options.mesh_bytes);
  return options;
}

}  // namespace

LivePoses::LivePoses(const StreamJob& job, Uplink& uplink, StreamOutlet& outlet, Progress& progress)
    : is_pose_mode_(job.mode == StreamMode::kPose),
      repository_(job.repository),
      sender_number_(uplink.sender()),
      outlet_(&outlet),
      progress_(&progress),
      sender_(pose_options_under(outlet.cap())),
      adviser_(uplink,
               [this](std::span<const std::string> held, std::span<const std::string> pruned) {
                 return sender_.most_helpful(held, pruned);
               }) {
  if (outlet.cap() > 0 && outlet.cap() < kLeastPoseCap) {
    progress.warn(
        "skeletons alone nearly fill this bit rate, so viewers may wait long for a figure. Give "
        "56k or more.");
  }
  if (repository_.empty()) return;
  std::error_code error;
  if (repository_.has_parent_path() &&
      !std::filesystem::is_directory(repository_.parent_path(), error)) {
    throw InputError("{} cannot be saved, as its folder does not exist.\nMake the folder first.",
                     repository_.string());
  }
  if (!sender_.load(repository_, progress)) repository_.clear();
}

LivePoses::~LivePoses() {
  try {
    save();
  } catch (const InputError& error) {
    progress_->warn(error.what());
  }
}

void LivePoses::save() {
  const std::filesystem::path path = std::exchange(repository_, {});
  if (path.empty()) return;
  sender_.flush();
  if (sender_.counts().people > 0) sender_.save(path);
}

void LivePoses::judge_use(bool has_bodies, std::int64_t timestamp_us) {
  constexpr std::int64_t kLongestAbsenceUs = 3'000'000;
  constexpr std::int64_t kLongestWaitForMeshUs = 6'000'000;
  first_frame_us_ = first_frame_us_.value_or(timestamp_us);
  if (has_bodies) {
    first_seen_us_ = first_seen_us_.value_or(timestamp_us);
    last_seen_us_ = timestamp_us;
  }
  has_meshes_ = has_meshes_ || !sender_.meshes().empty();
  is_usable_ = last_seen_us_ && timestamp_us - *last_seen_us_ < kLongestAbsenceUs &&
               (has_meshes_ || timestamp_us - *first_seen_us_ < kLongestWaitForMeshUs);
  if (is_pose_mode_ && !has_meshes_ &&
      timestamp_us - *first_frame_us_ > 2 * kLongestWaitForMeshUs &&
      !std::exchange(has_warned_, true)) {
    progress_->warn(fmt::format("so far {}", kNobodyFound));
  }
}

void LivePoses::send(std::span<const TrackedBody> bodies, const MessageHeader& header,
                     FunctionRef<MosaicFrame()> frame) {
  MessageHeader own = header;
  own.sender = sender_number_;
  std::string pose = sender_.add_frame(bodies, own, frame);
  judge_use(!bodies.empty(), header.timestamp_us);
  if (!is_usable_) return;
  outlet_->publish(std::move(pose));
  adviser_.answer();
}

void LivePoses::rehearse(std::span<const TrackedBody> bodies, std::int64_t timestamp_us,
                         FunctionRef<MosaicFrame()> frame) {
  const MessageHeader header{.timestamp_us = timestamp_us - 33'333};
  static_cast<void>(sender_.add_frame(bodies, header, frame));
  // Where poses may be all there is, the first frame must already have its person.
  if (is_pose_mode_ || outlet_->cap() > 0) sender_.flush();
  judge_use(!bodies.empty(), header.timestamp_us);
}

void LivePoses::finish() {
  if (outlet_->is_at_poses()) {
    sender_.flush();
    if (!has_meshes_ && sender_.meshes().empty() && is_pose_mode_)
      throw InputError("In what was sent, {}", kNobodyFound);
    adviser_.linger(*progress_);
  }
  save();
}

}  // namespace telemesh
