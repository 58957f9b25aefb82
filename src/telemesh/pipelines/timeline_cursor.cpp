#include "telemesh/pipelines/timeline_cursor.h"

#include <algorithm>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/avatar_files.h"

namespace telemesh {

int TimelineCursor::Stamp::number_of(const TmvEntry& entry) const {
  return static_cast<int>((std::int64_t{entry.header.number} + number_shift) &
                          std::numeric_limits<int>::max());
}

TimelineCursor::TimelineCursor(const CastMember& member, std::uint32_t sender,
                               const TranscodeOptions& options, Executor& executor)
    : member_(member),
      sender_(sender),
      card_(member.performer->card),
      transcoder_(*member.recording, *member.performer, options, executor),
      skeleton_reader_(*member.recording, *member.performer),
      is_avatar_(member.performer->is_avatar()),
      models_(*member.recording, *member.performer) {
  if (!is_avatar_) card_.avatar.clear();
}

std::string TimelineCursor::introduction(std::int64_t timestamp_us, Progress& progress) {
  const RecordedPerformer& performer = *member_.performer;
  try {
    if (is_avatar_ && !avatar_.outfit()) wear(read_recorded_outfit(*member_.recording, performer));
    if (performer.is_model())
      card_.floor_from_world = RecordedModels(*member_.recording, performer).floor_from_world();
  } catch (const InputError& error) {
    progress.warn(error.what());
  }
  return write_performer_message(sender_, card_, timestamp_us);
}

std::vector<std::string> TimelineCursor::introduce(std::int64_t timestamp_us, Progress& progress) {
  if (std::exchange(is_introduced_, true)) return {};
  return {introduction(timestamp_us, progress)};
}

void TimelineCursor::pass_over_damage(Progress& progress, FunctionRef<void()> work) {
  try {
    work();
  } catch (const InputError& error) {
    if (!std::exchange(has_warned_, true)) {
      progress.warn(fmt::format("damaged frames are left out: {}", error.what()));
    }
  }
}

void TimelineCursor::for_each_within(const std::vector<TmvEntry>& entries, std::int64_t from_us,
                                     std::int64_t to_us, const Stamp& stamp, Progress& progress,
                                     FunctionRef<void(std::size_t, MessageHeader)> add) {
  const auto time_of = [&](const TmvEntry& entry) { return member_.time_of(entry); };
  for (auto entry = std::ranges::lower_bound(entries, from_us, {}, time_of);
       entry != entries.end() && time_of(*entry) < to_us; ++entry) {
    pass_over_damage(progress, [&] {
      add(static_cast<std::size_t>(entry - entries.begin()),
          {.sender = sender_,
           .timestamp_us = time_of(*entry) + stamp.shift_us,
           .arrival_us = stamp.arrival_us});
    });
  }
}

std::vector<std::string> TimelineCursor::read_still(std::int64_t from_us, const Stamp& stamp,
                                                    Progress& progress) {
  const TmvEntry& entry = member_.performer->frames[0];
  const bool is_live = stamp.arrival_us != 0;
  const std::int64_t time_us =
      (is_live ? from_us : std::max(from_us, member_.time_of(entry))) + stamp.shift_us;
  if (still_shown_us_ && (!is_live || time_us - *still_shown_us_ < RecordingTimeline::kStillUs))
    return {};
  std::vector<std::string> messages;
  pass_over_damage(progress, [&] {
    const MessageHeader header{
        .sender = sender_,
        .number = is_live ? static_cast<int>(frames_read_) : entry.header.number,
        .timestamp_us = time_us,
        .arrival_us = stamp.arrival_us};
    messages = is_live ? models_.forward_still(header) : models_.forward(0, header);
    ++frames_read_;
  });
  still_shown_us_ = time_us;
  return messages;
}

std::vector<std::string> TimelineCursor::read_models(std::int64_t from_us, std::int64_t to_us,
                                                     const Stamp& stamp, Progress& progress) {
  if (member_.performer->is_still()) return read_still(from_us, stamp, progress);
  std::vector<std::string> messages;
  const std::vector<TmvEntry>& frames = member_.performer->frames;
  for_each_within(frames, from_us, to_us, stamp, progress,
                  [&](std::size_t index, MessageHeader header) {
                    header.number = stamp.number_of(frames[index]);
                    std::ranges::move(models_.forward(index, header), std::back_inserter(messages));
                    ++frames_read_;
                  });
  return messages;
}

std::vector<std::string> TimelineCursor::read_poses(std::int64_t from_us, std::int64_t to_us,
                                                    const Stamp& stamp, Progress& progress) {
  std::vector<std::string> messages;
  const RecordedPerformer& performer = *member_.performer;
  const auto add = [&](std::size_t index, MessageHeader header) {
    const TmvEntry& frame = performer.frames[index];
    if (frame.header.track != Track::kPose) return;
    while (stored_meshes_read_ < performer.stored_meshes_for(frame)) {
      pass_over_damage(progress, [&] {
        const Asset asset = member_.recording->read_named_asset(
            performer.stored_meshes[stored_meshes_read_++].name);
        std::ranges::move(
            write_asset_messages(sender_, asset, header.timestamp_us, Track::kNamedAsset),
            std::back_inserter(messages));
      });
    }
    header.track = Track::kPose;
    header.number = stamp.number_of(frame);
    messages.push_back(write_message(header, member_.recording->read_payload(frame)));
    ++frames_read_;
  };
  for_each_within(performer.frames, from_us, to_us, stamp, progress, add);
  return messages;
}

std::vector<std::string> TimelineCursor::read_frames(std::int64_t from_us, std::int64_t to_us,
                                                     const TrackSet& tracks, const Stamp& stamp,
                                                     Progress& progress) {
  std::vector<std::string> messages;
  if (is_avatar_ || member_.performer->is_model()) return messages;
  const std::vector<TmvEntry>& frames = member_.performer->frames;
  for_each_within(
      frames, from_us, to_us, stamp, progress, [&](std::size_t index, MessageHeader header) {
        if (frames[index].header.track == Track::kPose) return;
        header.number = stamp.number_of(frames[index]);
        std::ranges::move(transcoder_.encode(index, header, tracks), std::back_inserter(messages));
        ++frames_read_;
      });
  return messages;
}

std::vector<std::string> TimelineCursor::read(std::int64_t from_us, std::int64_t to_us,
                                              const TrackSet& tracks, const Stamp& stamp,
                                              Progress& progress) {
  std::vector<std::string> messages;
  // They are coded again, so that a cut begins with a key. That loses nothing.
  const std::vector<TmvEntry>& skeletons = member_.performer->skeletons;
  for_each_within(
      skeletons, from_us, to_us, stamp, progress, [&](std::size_t index, MessageHeader header) {
        header.number = stamp.number_of(skeletons[index]);
        messages.push_back(skeleton_encoder_.encode(skeleton_reader_.decode(index), header));
        if (is_avatar_) ++frames_read_;
      });
  std::ranges::move(read_frames(from_us, to_us, tracks, stamp, progress),
                    std::back_inserter(messages));
  if (member_.performer->is_model())
    std::ranges::move(read_models(from_us, to_us, stamp, progress), std::back_inserter(messages));
  if (!is_avatar_)
    std::ranges::move(read_poses(from_us, to_us, stamp, progress), std::back_inserter(messages));
  const std::vector<TmvEntry>& sound = member_.performer->sound;
  for_each_within(
      sound, from_us, to_us, stamp, progress, [&](std::size_t index, MessageHeader header) {
        header.track = Track::kAudio;
        header.number = sound_number_++;
        messages.push_back(write_message(header, member_.recording->read_payload(sound[index])));
      });
  if (messages.empty()) return messages;
  const std::int64_t start_us = from_us + stamp.shift_us;
  std::vector<std::string> all = introduce(start_us, progress);
  std::ranges::move(avatar_.encode(sender_, tracks, start_us), std::back_inserter(all));
  std::ranges::move(messages, std::back_inserter(all));
  return all;
}

}  // namespace telemesh
