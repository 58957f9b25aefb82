#include "telemesh/pipelines/convert_poses.h"

#include <algorithm>
#include <deque>
#include <set>

#include "telemesh/broadcast/pose_sender.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/pipelines/surface_tracker.h"
#include "telemesh/pipelines/timeline_cursor.h"

namespace telemesh {

namespace {

/// How one performer's share of the bit rate is spent.
struct PosePlan {
  PoseSenderOptions sender = {.is_live = false, .draft_bytes = 0};
  /// Without a limit if absent.
  std::optional<double> bytes_per_second = {};
  bool with_sound = true;
};

double bytes_per_second_of(std::span<const TmvEntry> entries, std::size_t bytes) {
  if (entries.size() < 2) return 0;
  const double span_us = static_cast<double>(entries.back().header.timestamp_us) -
                         static_cast<double>(entries.front().header.timestamp_us);
  return 1e6 * static_cast<double>(bytes) / std::max(span_us, 1.0);
}

PosePlan plan_poses(const CastMember& member, double bit_rate, double seconds, Progress& progress) {
  constexpr double kLeastForMeshes = 250;
  const RecordedPerformer& performer = *member.performer;
  const double poses =
      bytes_per_second_of(performer.frames, (performer.frames.size() - 1) *
                                                (MessageHeader::kSize + kLargestPosePayload));
  std::size_t sound_bytes = 0;
  for (const TmvEntry& entry : performer.sound) sound_bytes += entry.size();
  const double sound = bytes_per_second_of(performer.sound, sound_bytes);

  PosePlan plan{.bytes_per_second = bit_rate / 8};
  double spare = bit_rate / 8 - poses;
  if (spare < kLeastForMeshes) {
    throw InputError(
        "{}: its skeletons leave nothing of the bit rate for meshes.\n"
        "Give a --bitrate of at least {:.0f}k for each performer.",
        member.recording->name(), std::ceil(8 * (poses + kLeastForMeshes) / 1000));
  }
  plan.with_sound = spare - sound >= kLeastForMeshes;
  if (!plan.with_sound) progress.warn("the sound is left out: the bit rate has no room for it");
  spare -= plan.with_sound ? sound : 0;

  const auto bytes = [](double wanted, double least, double most) {
    return static_cast<std::size_t>(std::clamp(wanted, least, most));
  };
  PoseSenderOptions& sender = plan.sender;
  sender.mesh_bytes = bytes(1.8 * spare, 40'000, 300'000);
  const auto mesh_bytes = static_cast<double>(sender.mesh_bytes);
  sender.mesh_interval_us = std::llround(1e6 * std::clamp(mesh_bytes / spare, 0.6, 10.0));
  if (0.9 * spare * seconds < mesh_bytes)
    sender.draft_bytes = bytes(0.9 * spare * seconds, 1, mesh_bytes);
  return plan;
}

/// One performer's way from meshes to poses.
class PoseConverter {
 public:
  PoseConverter(const CastMember& member, std::uint32_t sender, const PosePlan& plan,
                bool with_color, Executor& executor)
      : member_(member),
        sender_number_(sender),
        plan_(plan),
        with_color_(with_color),
        reader_(*member.recording, *member.performer, executor),
        skeletons_(*member.recording, *member.performer),
        sender_(plan.sender) {}

  PoseSender& sender() { return sender_; }
  [[nodiscard]] bool has_begun() const { return !people_.empty(); }

  /// `others` are what a TimelineCursor gave for this time. Returns whether there was a frame.
  bool write(std::int64_t from_us, std::int64_t to_us, std::span<const std::string> others,
             TmvWriter& writer, Progress& progress) {
    const std::uint64_t size_before = writer.size();
    credit_ += plan_.bytes_per_second.value_or(0) * static_cast<double>(to_us - from_us) / 1e6;
    for (const std::string& message : others) {
      const Track track = read_message_header(message)->track;
      if (track == Track::kPerformer || (track == Track::kAudio && plan_.with_sound))
        writer.add(message);
    }
    credit_ -= static_cast<double>(writer.size() - size_before);
    bool has_frame = false;
    const std::vector<TmvEntry>& frames = member_.performer->frames;
    const auto time_of = [&](const TmvEntry& entry) { return member_.time_of(entry); };
    for (auto entry = std::ranges::lower_bound(frames, from_us, {}, time_of);
         entry != frames.end() && time_of(*entry) < to_us; ++entry) {
      std::string pose;
      try {
        pose = pose_of(static_cast<std::size_t>(entry - frames.begin()));
      } catch (const InputError& error) {
        if (!std::exchange(has_warned_, true))
          progress.warn(fmt::format("damaged frames are left out: {}", error.what()));
        continue;
      }
      write_meshes(time_of(*entry), writer);
      if (!has_begun()) continue;
      credit_ -= static_cast<double>(pose.size());
      writer.add(pose);
      has_frame = true;
    }
    return has_frame;
  }

 private:
  std::vector<TrackedBody> bodies_of(std::size_t index) {
    const MessageHeader& header = member_.performer->frames[index].header;
    const std::vector<TmvEntry>& skeletons = member_.performer->skeletons;
    if (skeletons.empty())
      return tracker_.track(*reader_.decode(index).frame().surface, header.timestamp_us);
    const auto found =
        std::ranges::lower_bound(skeletons, header.timestamp_us, {},
                                 [](const TmvEntry& entry) { return entry.header.timestamp_us; });
    if (found == skeletons.end() || found->header.timestamp_us != header.timestamp_us) return {};
    return skeletons_.decode(static_cast<std::size_t>(found - skeletons.begin()));
  }

  std::string pose_of(std::size_t index) {
    const TmvEntry& entry = member_.performer->frames[index];
    const MessageHeader header{.sender = sender_number_,
                               .number = entry.header.number,
                               .timestamp_us = member_.time_of(entry)};
    return sender_.add_frame(bodies_of(index), header, [&] {
      MosaicFrame frame = reader_.decode(index).frame();
      if (!with_color_) frame.layout = nullptr;
      return frame;
    });
  }

  void write_meshes(std::int64_t time_us, TmvWriter& writer) {
    while (const std::shared_ptr<const Asset> asset = sender_.most_helpful(held_)) {
      const std::vector<std::string> pieces =
          write_asset_messages(sender_number_, *asset, time_us, Track::kNamedAsset);
      double bytes = 0;
      for (const std::string& piece : pieces) bytes += static_cast<double>(piece.size());
      const bool is_first = people_.insert(decode_stored_mesh_head(asset->bytes)->person).second;
      if (plan_.bytes_per_second && !is_first && credit_ < bytes) return;
      credit_ -= bytes;
      for (const std::string& piece : pieces) writer.add(piece);
      held_.push_back(asset->name);
    }
    // A link cannot save up the time in which it had nothing to send.
    credit_ = std::min(credit_, static_cast<double>(plan_.sender.mesh_bytes));
  }

  CastMember member_;
  std::uint32_t sender_number_;
  PosePlan plan_;
  bool with_color_;
  PerformerReader reader_;
  SkeletonReader skeletons_;
  SurfaceTracker tracker_;
  PoseSender sender_;
  std::vector<std::string> held_;
  /// Those of whom a mesh is written.
  std::set<int> people_;
  double credit_ = 0;
  bool has_warned_ = false;
};

bool has_only_meshes(const CastMember& member) {
  const std::vector<TmvEntry>& frames = member.performer->frames;
  return !frames.empty() && std::ranges::all_of(frames, [](const TmvEntry& entry) {
    return is_mesh_track(entry.header.track);
  });
}

void warn_of_overrun(std::uint64_t bytes, double seconds, int bit_rate, Progress& progress) {
  const double rate = 8 * static_cast<double>(bytes) / seconds;
  if (rate <= bit_rate) return;
  progress.warn(fmt::format(
      "the file takes {:.0f} kbit/s: each person needs one mesh, however short the clip is",
      rate / 1000));
}

}  // namespace

std::size_t write_pose_timeline(const RecordingTimeline& timeline, const RewriteOptions& options,
                                const PoseConversion& poses, const std::filesystem::path& path,
                                Executor& executor, Progress& progress) {
  const std::string name = timeline.cast()[0].recording->name();
  const std::vector<int> numbers = options.frames.select(timeline.frame_numbers(), name);
  const auto count = std::ranges::count_if(timeline.members(), has_only_meshes);
  if (count == 0) {
    throw InputError(
        "{} holds no captured meshes to make poses of.\nGive a take, or a .tmv that "
        "`telemesh reconstruct` wrote; or leave out --codec.",
        name);
  }
  if (count > 1 && !poses.repository.empty())
    throw InputError(
        "A repository is one performer's.\nConvert them one at a time, then join them.");
  double seconds = 0;
  for (const int number : numbers)
    seconds += static_cast<double>(timeline.end_us(number) - timeline.time_us(number)) / 1e6;

  std::deque<TimelineCursor> cursors;
  std::vector<std::unique_ptr<PoseConverter>> converters;
  PoseSender* keeper = nullptr;
  for (const CastMember& member : timeline.members()) {
    const auto sender = static_cast<std::uint32_t>(cursors.size() + 1);
    cursors.emplace_back(member, sender, TranscodeOptions(), executor);
    auto& converter = converters.emplace_back();
    if (!has_only_meshes(member)) continue;
    const PosePlan plan =
        poses.bit_rate
            ? plan_poses(member, *poses.bit_rate / static_cast<double>(count), seconds, progress)
            : PosePlan();
    converter =
        std::make_unique<PoseConverter>(member, sender, plan, options.coding.with_color, executor);
    if (!poses.repository.empty() && converter->sender().load(poses.repository, progress))
      keeper = &converter->sender();
  }

  TmvWriter writer(path);
  std::size_t written = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    progress.advance("converting", i, numbers.size());
    const std::int64_t from_us = timeline.start_us(numbers[i]);
    const std::int64_t to_us = timeline.end_us(numbers[i]);
    bool has_frame = false;
    for (std::size_t k = 0; k < cursors.size(); ++k) {
      const std::size_t before = cursors[k].frames_read();
      const std::vector<std::string> messages = cursors[k].read(
          from_us, to_us, converters[k] ? TrackSet() : TrackSet{Track::kMesh}, {}, progress);
      if (converters[k]) {
        has_frame |=
            converters[k]->write(timeline.time_us(numbers[i]), to_us, messages, writer, progress);
        continue;
      }
      for (const std::string& message : messages) writer.add(message);
      has_frame |= cursors[k].frames_read() > before;
    }
    written += has_frame ? 1 : 0;
  }
  for (std::size_t k = 0; k < converters.size(); ++k) {
    if (!converters[k] || converters[k]->has_begun()) continue;
    throw InputError(
        "{}: no person was found whose skeleton fits their mesh.\nPoses need someone "
        "who is seen whole; leave out --codec to keep the meshes.",
        timeline.members()[k].recording->name());
  }
  writer.end();
  if (poses.bit_rate) warn_of_overrun(writer.size(), seconds, *poses.bit_rate, progress);
  OutputBatch outputs;
  writer.commit();
  if (keeper != nullptr) keeper->save(poses.repository);
  outputs.commit();
  return written;
}

}  // namespace telemesh
