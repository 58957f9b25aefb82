#include "telemesh/pipelines/timeline_cursor.h"

#include <algorithm>
#include <utility>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

int shifted_number(const TmvEntry& entry, const TimelineCursor::Stamp& stamp) {
  return static_cast<int>((std::int64_t{entry.header.number} + stamp.number_shift) &
                          std::numeric_limits<int>::max());
}

}  // namespace

TimelineCursor::TimelineCursor(const CastMember& member, std::uint32_t sender,
                               const TranscodeOptions& options, Executor& executor)
    : member_(member),
      sender_(sender),
      card_(member.performer->card),
      transcoder_(*member.recording, *member.performer, options, executor),
      skeleton_reader_(*member.recording, *member.performer),
      is_avatar_(member.performer->is_avatar()) {
  if (!is_avatar_) card_.avatar.clear();
}

std::vector<std::string> TimelineCursor::introduction(std::int64_t timestamp_us,
                                                      Progress& progress) {
  try {
    if (is_avatar_ && !avatar_)
      wear(std::make_shared<const Asset>(member_.recording->read_asset(card_.avatar)));
  } catch (const InputError& error) {
    progress.warn(error.what());
  }
  std::vector<std::string> messages;
  if (avatar_) messages = write_asset_messages(sender_, *avatar_, timestamp_us);
  messages.insert(messages.begin(), write_performer_message(sender_, card_, timestamp_us));
  return messages;
}

void TimelineCursor::for_each_within(const std::vector<TmvEntry>& entries, std::int64_t from_us,
                                     std::int64_t to_us, const Stamp& stamp, Progress& progress,
                                     FunctionRef<void(std::size_t, MessageHeader)> add) {
  const auto time_of = [&](const TmvEntry& entry) { return member_.time_of(entry); };
  for (auto entry = std::ranges::lower_bound(entries, from_us, {}, time_of);
       entry != entries.end() && time_of(*entry) < to_us; ++entry) {
    try {
      add(static_cast<std::size_t>(entry - entries.begin()),
          {.sender = sender_,
           .timestamp_us = time_of(*entry) + stamp.shift_us,
           .arrival_us = stamp.arrival_us});
    } catch (const InputError& error) {
      if (!std::exchange(has_warned_, true)) {
        progress.warn(fmt::format("damaged frames are left out: {}", error.what()));
      }
    }
  }
}

std::vector<std::string> TimelineCursor::read_frames(std::int64_t from_us, std::int64_t to_us,
                                                     const TrackSet& tracks, const Stamp& stamp,
                                                     Progress& progress) {
  std::vector<std::string> messages;
  if (is_avatar_) return messages;
  const std::vector<TmvEntry>& frames = member_.performer->frames;
  for_each_within(
      frames, from_us, to_us, stamp, progress, [&](std::size_t index, MessageHeader header) {
        header.number = shifted_number(frames[index], stamp);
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
        header.number = shifted_number(skeletons[index], stamp);
        messages.push_back(skeleton_encoder_.encode(skeleton_reader_.decode(index), header));
        if (is_avatar_) ++frames_read_;
      });
  std::ranges::move(read_frames(from_us, to_us, tracks, stamp, progress),
                    std::back_inserter(messages));
  const std::vector<TmvEntry>& sound = member_.performer->sound;
  for_each_within(
      sound, from_us, to_us, stamp, progress, [&](std::size_t index, MessageHeader header) {
        header.track = Track::kAudio;
        header.number = sound_number_++;
        messages.push_back(write_message(header, member_.recording->read_payload(sound[index])));
      });
  if (!messages.empty() && !std::exchange(is_introduced_, true)) {
    std::ranges::move(introduction(from_us + stamp.shift_us, progress),
                      std::inserter(messages, messages.begin()));
  }
  return messages;
}

}  // namespace telemesh
