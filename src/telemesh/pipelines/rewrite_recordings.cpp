#include "telemesh/pipelines/rewrite_recordings.h"

#include <algorithm>
#include <deque>

#include "telemesh/core/input_error.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/io/wav_writer.h"
#include "telemesh/media/opus.h"
#include "telemesh/pipelines/graph_recording.h"
#include "telemesh/pipelines/timeline_cursor.h"

namespace telemesh {

namespace {

/// A graph counts in the stored frames, so it holds only while they are all there, and alone.
void pass_on_graph(const RecordingTimeline& timeline, std::size_t written, TmvWriter& writer,
                   Progress& progress) {
  for (const CastMember& member : timeline.cast()) {
    const RecordedPerformer& performer = *member.performer;
    if (!performer.graph) continue;
    if (timeline.members().size() > 1 || written != performer.frames.size()) {
      progress.warn(member.recording->name() +
                    ": its motion graph is left out, as it needs all its frames alone.");
      continue;
    }
    copy_graph_messages(*member.recording, performer, writer);
  }
}

}  // namespace

std::size_t write_timeline(const RecordingTimeline& timeline, const RewriteOptions& options,
                           const std::filesystem::path& path, Executor& executor,
                           Progress& progress) {
  const std::string name = timeline.cast()[0].recording->name();
  const std::vector<int> numbers = options.frames.select(timeline.frame_numbers(), name);
  std::deque<TimelineCursor> cursors;
  std::vector<TrackSet> tracks;
  for (const CastMember& member : timeline.members()) {
    cursors.emplace_back(member, static_cast<std::uint32_t>(cursors.size() + 1), options.coding,
                         executor);
    const std::vector<TmvEntry>& frames = member.performer->frames;
    const auto first = std::ranges::find_if(
        frames, [](const TmvEntry& entry) { return entry.header.track != Track::kPose; });
    tracks.push_back(
        {options.track.value_or(first == frames.end() ? Track::kMesh : first->header.track)});
  }

  TmvWriter writer(path);
  std::size_t written = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    progress.advance("converting", i, numbers.size());
    bool has_frame = false;
    for (std::size_t k = 0; k < cursors.size(); ++k) {
      const std::size_t before = cursors[k].frames_read();
      for (const std::string& message :
           cursors[k].read(timeline.start_us(numbers[i]), timeline.end_us(numbers[i]), tracks[k],
                           {}, progress)) {
        writer.add(message);
      }
      has_frame |= cursors[k].frames_read() > before;
    }
    written += has_frame ? 1 : 0;
  }
  pass_on_graph(timeline, written, writer, progress);
  if (written == 0) throw InputError("{}: the chosen frames are all damaged.", name);
  writer.commit();
  return written;
}

std::size_t write_timeline_sound(const RecordingTimeline& timeline, const FrameRanges& frames,
                                 const std::filesystem::path& path) {
  constexpr std::int64_t kLongestUs = std::int64_t{4} * 3600 * 1'000'000;
  const std::string name = timeline.cast()[0].recording->name();
  const std::vector<int> numbers = frames.select(timeline.frame_numbers(), name);
  const std::int64_t first_us = timeline.time_us(numbers.front());
  const std::int64_t length_us = timeline.end_us(numbers.back()) - first_us;
  if (length_us <= 0 || length_us > kLongestUs) {
    throw InputError("{}: a WAV file holds up to four hours.\nChoose a part with --frames.", name);
  }
  const auto sample_at = [](std::int64_t us) {
    return std::llround(static_cast<double>(us) * (kSoundRate / 1e6));
  };
  std::vector<std::int16_t> mix(static_cast<std::size_t>(sample_at(length_us)));
  bool has_sound = false;
  for (const CastMember& member : timeline.members()) {
    SoundDecoder decoder;
    for (const TmvEntry& entry : member.performer->sound) {
      has_sound = true;
      const std::string packet = member.recording->read_payload(entry);
      std::int64_t at = sample_at(member.time_of(entry) - first_us);
      for (const std::int16_t sample : value_or_throw(decoder.decode(packet), name)) {
        if (at >= 0 && at < std::ssize(mix)) {
          mix[at] = static_cast<std::int16_t>(std::clamp(mix[at] + sample, -32768, 32767));
        }
        ++at;
      }
    }
  }
  if (!has_sound) throw InputError("{} has no sound.", name);
  write_file(path, encode_wav(mix, kSoundRate));
  return numbers.size();
}

}  // namespace telemesh
