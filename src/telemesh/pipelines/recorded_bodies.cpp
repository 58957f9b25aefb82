#include "telemesh/pipelines/recorded_bodies.h"

#include <algorithm>

#include "telemesh/codec/mesh_frame.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/surface_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/surface_tracker.h"

namespace telemesh {

RecordedBodies::RecordedBodies(const CastMember& member, std::vector<std::size_t> indices)
    : member_(member), stored_(*member.recording, *member.performer) {
  if (!member.performer->skeletons.empty()) return;
  found_.resize(member.performer->frames.size());
  thread_ = std::jthread([this, indices = std::move(indices)](const std::stop_token& stop) {
    track_all(stop, indices);
    const std::lock_guard lock(mutex_);
    is_done_ = true;
    changed_.notify_all();
  });
}

void RecordedBodies::track_all(const std::stop_token& stop,
                               const std::vector<std::size_t>& indices) {
  yield_to_other_threads();
  SurfaceTracker tracker;
  SurfaceCodec codec;
  Surface surface;
  for (const std::size_t index : indices) {
    if (stop.stop_requested()) return;
    const TmvEntry& entry = member_.performer->frames[index];
    std::vector<TrackedBody> bodies;
    try {
      const std::string payload = member_.recording->read_payload(entry);
      const Result<MeshFrame> frame = read_mesh_frame(payload);
      if (frame && codec.decode(frame->surface, surface))
        bodies = tracker.track(surface, entry.header.timestamp_us);
    } catch (const InputError&) {
      bodies.clear();  // Whoever plays the frame reports it.
    }
    std::string message = SkeletonEncoder().encode(bodies, {});
    const std::lock_guard lock(mutex_);
    found_[index] = std::move(message);
    changed_.notify_all();
  }
}

std::vector<TrackedBody> RecordedBodies::stored_at(std::size_t index) {
  const std::vector<TmvEntry>& skeletons = member_.performer->skeletons;
  const auto time_of = [](const TmvEntry& entry) { return entry.header.timestamp_us; };
  const std::int64_t time_us = time_of(member_.performer->frames[index]);
  const auto found = std::ranges::lower_bound(skeletons, time_us, {}, time_of);
  if (found == skeletons.end() || time_of(*found) != time_us) return {};
  try {
    return stored_.decode(static_cast<std::size_t>(found - skeletons.begin()));
  } catch (const InputError&) {
    return {};
  }
}

std::optional<std::vector<TrackedBody>> RecordedBodies::at(std::size_t index, bool waits) {
  if (found_.empty()) return stored_at(index);
  std::unique_lock lock(mutex_);
  if (waits) changed_.wait(lock, [&] { return is_done_ || !found_[index].empty(); });
  if (found_[index].empty()) return std::nullopt;
  return *SkeletonDecoder().decode(*read_message(found_[index]));
}

std::vector<TrackedFrame> recorded_frames(const Recording& recording, const FrameRanges& ranges,
                                          Progress& progress) {
  if (!recording.problem().empty()) progress.warn(recording.problem());
  const RecordedPerformer& performer = recording.performers()[0];
  if (recording.performers().size() > 1)
    progress.note(recording.name() + " holds several performers, and the first is taken.");
  if (performer.is_model()) {
    throw InputError("{} holds models, and no skeleton.\nGive a .tmv of a captured person.",
                     recording.name());
  }
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < performer.frames.size(); ++i) {
    if (ranges.contains(performer.frames[i].header.number)) indices.push_back(i);
  }
  if (indices.empty())
    throw InputError("{} has none of those frames.\nCheck --frames.", recording.name());
  std::vector<TrackedFrame> frames;
  RecordedBodies bodies({&recording, &performer}, indices);
  for (const std::size_t index : indices) {
    progress.advance("finding skeletons", frames.size(), indices.size());
    const TmvEntry& entry = performer.frames[index];
    TrackedFrame frame{
        entry.header.number, entry.header.timestamp_us,
        entry.header.track == Track::kPose
            ? value_or_throw(read_pose_payload(recording.read_payload(entry)), recording.name())
            : bodies.at(index, true).value_or(std::vector<TrackedBody>())};
    frames.push_back(std::move(frame));
  }
  return frames;
}

}  // namespace telemesh
