#include "telemesh/pipelines/performer_player.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/avatar_files.h"
#include "telemesh/pipelines/pacing.h"

namespace telemesh {

namespace {

void check_mode(const CastMember& member, const StreamJob& job, Uplink& uplink) {
  const RecordedPerformer& performer = *member.performer;
  if (performer.frames.empty() || performer.has_meshes()) return;
  const bool is_poses = !performer.stored_meshes.empty();
  if (job.mode == (is_poses ? StreamMode::kMesh : StreamMode::kPose)) {
    throw InputError(
        "{} holds {}.\nLeave out --mode.", member.recording->name(),
        is_poses ? "poses, and no meshes of each frame" : "no captured meshes to make poses of");
  }
  if ((is_poses || performer.is_spectral()) && !uplink.adapts())
    throw InputError("{} holds {}, and that server is of before them.\nUpdate it.",
                     member.recording->name(), is_poses ? "poses" : "spectral frames");
}

/// As it is stored, with what links add, over its busiest two seconds or so.
double stored_bit_rate(const RecordedPerformer& performer) {
  constexpr std::size_t kFramesInSpan = 60;
  const std::span<const TmvEntry> frames = performer.frames;
  double most = 0;
  for (std::size_t first = 0; first + 1 < frames.size(); first += kFramesInSpan) {
    const auto span = frames.subspan(first, std::min(kFramesInSpan + 1, frames.size() - first));
    if (first > 0 && span.size() < kFramesInSpan / 2) break;
    double bits = 0;
    for (const TmvEntry& entry : span.first(span.size() - 1))
      bits += 8.0 * static_cast<double>(entry.size() + kLinkOverhead);
    const auto us =
        static_cast<double>(span.back().header.timestamp_us - span.front().header.timestamp_us);
    most = std::max(most, 1e6 * bits / std::max(us, 1.0));
  }
  return most;
}

bool fits_as_stored(const RecordedPerformer& performer, double cap) {
  return cap == 0 || stored_bit_rate(performer) + 1e5 <= 0.9 * cap;
}

TranscodeOptions full_coding(const CastMember& member, const StreamJob& job, double cap) {
  if (job.color_bit_rate || fits_as_stored(*member.performer, cap))
    return {job.bits, job.color_bit_rate};
  return {job.bits, TrackBudget::full_color_rate(cap)};
}

/// The light level gets a sixth of the rate that is named, and JPEG heeds none.
TranscodeOptions side_coding(const StreamJob& job, double cap) {
  return {job.bits, job.color_bit_rate.value_or(6 * TrackBudget::light_color_rate(cap))};
}

/// The indices of a member's frames from `from_us` up to `to_us`.
std::vector<std::size_t> frames_within(const CastMember& member, std::int64_t from_us,
                                       std::int64_t to_us) {
  const std::vector<TmvEntry>& frames = member.performer->frames;
  const auto time_of = [&](const TmvEntry& entry) { return member.time_of(entry); };
  std::vector<std::size_t> indices;
  for (auto entry = std::ranges::lower_bound(frames, from_us, {}, time_of);
       entry != frames.end() && time_of(*entry) < to_us; ++entry) {
    indices.push_back(static_cast<std::size_t>(entry - frames.begin()));
  }
  return indices;
}

}  // namespace

Outfit outfit_for(const CastMember& member, const StreamJob& job, Progress& progress) {
  const RecordedPerformer& performer = *member.performer;
  if (performer.frames.empty()) return {};
  if (job.skeletons.avatar) return {job.skeletons.avatar, job.skeletons.avatar_model};
  if (!performer.is_avatar()) return {};
  return complete_outfit(read_recorded_outfit(*member.recording, performer), progress);
}

void check_playable(const CastMember& member, const StreamJob& job) {
  const RecordedPerformer& performer = *member.performer;
  const std::string name = member.recording->name();
  if (performer.frames.empty()) return;
  if (job.mode == (performer.is_spectral() ? StreamMode::kMesh : StreamMode::kSpectral)) {
    throw InputError(
        "{} {}", name,
        performer.is_spectral()
            ? "holds a deforming object, and no meshes of each frame.\nLeave out --mode."
            : "holds no deforming object.\nMake one with \"telemesh spectral\", or leave out "
              "--mode.");
  }
  if (performer.skeletons.empty() && (job.skeletons.is_tracked || job.skeletons.avatar)) {
    throw InputError(
        "{} holds no skeletons, and they cannot be found from its meshes.\n"
        "Give the take, or reconstruct it with --skeleton.",
        name);
  }
  if (job.skeletons.avatar) return;
  if (job.mode == (performer.is_avatar() ? StreamMode::kMesh : StreamMode::kAvatar)) {
    throw InputError("{} holds {}", name,
                     performer.is_avatar()
                         ? "an avatar, and no meshes.\nLeave out --mode."
                         : "no character.\nGive --avatar a rigged humanoid glTF or GLB.");
  }
}

PerformerPlayer::PerformerPlayer(const RecordingTimeline& timeline, const CastMember& member,
                                 std::span<const int> numbers, const StreamJob& job, Uplink& uplink,
                                 Executor& executor, Progress& progress)
    : member_(member),
      uplink_(&uplink),
      progress_(&progress),
      outlet_(job, uplink, 1.0 / static_cast<double>(timeline.cast().size())),
      cursor_(member, uplink.sender(), full_coding(member, job, outlet_.cap()), executor),
      side_cursor_(member, uplink.sender(), side_coding(job, outlet_.cap()), serial_executor()) {
  const RecordedPerformer& performer = *member.performer;
  check_mode(member, job, uplink);
  if (fits_as_stored(performer, outlet_.cap())) outlet_.trust();
  has_only_light_spectra_ = outlet_.cap() > 0 && 1.8 * stored_bit_rate(performer) > outlet_.cap();
  if (!job.name.empty()) cursor_.rename(job.name);
  if (Outfit avatar = outfit_for(member, job, progress)) {
    cursor_.wear(std::move(avatar));
    is_avatar_ = true;
  } else if (!performer.stored_meshes.empty()) {
    stored_meshes_.emplace(member, uplink);
    if (!job.repository.empty())
      progress.warn("--repository changes nothing here: the recording brings its own meshes.");
  } else if (outlet_.takes_poses() && performer.has_meshes()) {
    std::vector<std::size_t> indices;
    for (const int number : numbers) {
      std::ranges::copy(frames_within(member, timeline.time_us(number), timeline.end_us(number)),
                        std::back_inserter(indices));
    }
    if (!indices.empty()) made_poses_.emplace(member, indices, job, uplink, outlet_, progress);
  }
}

void PerformerPlayer::publish(std::vector<std::string> messages) {
  for (std::string& message : messages) {
    const Track track = read_message_header(message)->track;
    // Stored meshes go to those who need them, and not all to everyone.
    if (stored_meshes_ && track == Track::kNamedAsset) continue;
    if (has_only_light_spectra_ && track == Track::kSpectral) continue;
    outlet_.publish(std::move(message));
  }
}

void PerformerPlayer::play_poses(std::int64_t from_us, std::int64_t to_us,
                                 const TimelineCursor::Stamp& stamp, bool is_wanted) {
  for (const std::size_t index : frames_within(member_, from_us, to_us)) {
    if (stored_meshes_) stored_meshes_->play(index);
    if (!made_poses_) continue;
    publish(cursor_.introduce(from_us + stamp.shift_us, *progress_));
    const TmvEntry& entry = member_.performer->frames[index];
    made_poses_->play(index,
                      {.number = stamp.number_of(entry),
                       .timestamp_us = member_.time_of(entry) + stamp.shift_us,
                       .arrival_us = stamp.arrival_us},
                      is_wanted);
  }
}

void PerformerPlayer::play_side_tracks(std::int64_t from_us, std::int64_t to_us,
                                       const TrackSet& wanted, const TimelineCursor::Stamp& stamp) {
  if (is_avatar_ || (side_work_.valid() && !is_done(side_work_))) return;
  TrackSet tracks;
  for (const Track track : kMeshTracks) {
    if (track != Track::kMesh && wanted.has(track)) tracks.add(track);
  }
  if (tracks == TrackSet()) {
    if (wanted.has(Track::kMesh) || outlet_.is_at_poses()) rest_side_tracks();
    return;
  }
  side_work_ = std::async(std::launch::async, [=, this] {
    // Only a little, since these are all that some viewers get.
    yield_to_other_threads(3);
    Progress silent;  // The main track reports any damage.
    publish(side_cursor_.read_frames(from_us, to_us, tracks, stamp, silent));
  });
}

void PerformerPlayer::rest_side_tracks() {
  if (side_work_.valid()) side_work_.get();
  side_cursor_.restart();
}

bool PerformerPlayer::play(std::int64_t from_us, std::int64_t to_us, TimelineCursor::Stamp stamp) {
  stamp.arrival_us += uplink_->clock_offset_us();
  const TrackSet wanted =
      outlet_.tracks(stored_meshes_ || (made_poses_ && made_poses_->poses().is_usable()));
  TrackSet own;
  for (const Track track : {Track::kMesh, Track::kAsset, Track::kNamedAsset}) {
    if (wanted.has(track)) own.add(track);
  }
  const std::size_t before = cursor_.frames_read();
  if (made_poses_) play_poses(from_us, to_us, stamp, wanted.has(Track::kPose));
  publish(cursor_.read(from_us, to_us, own, stamp, *progress_));
  if (stored_meshes_) play_poses(from_us, to_us, stamp, true);
  play_side_tracks(from_us, to_us, wanted, stamp);
  return cursor_.frames_read() > before;
}

void PerformerPlayer::restart() {
  rest_side_tracks();
  cursor_.restart();
  if (made_poses_) made_poses_->poses().restart();
  if (stored_meshes_) stored_meshes_->adviser().restart();
}

void PerformerPlayer::finish() {
  rest_side_tracks();
  if (made_poses_) made_poses_->poses().finish();
  if (stored_meshes_) stored_meshes_->adviser().linger(*progress_);
}

std::uint64_t PerformerPlayer::bytes() {
  return outlet_.bytes() + (made_poses_ ? made_poses_->poses().bytes() : 0) +
         (stored_meshes_ ? stored_meshes_->adviser().bytes() : 0);
}

}  // namespace telemesh
