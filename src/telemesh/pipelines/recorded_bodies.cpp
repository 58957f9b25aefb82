#include "telemesh/pipelines/recorded_bodies.h"

#include <algorithm>

#include "telemesh/codec/mesh_frame.h"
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

}  // namespace telemesh
