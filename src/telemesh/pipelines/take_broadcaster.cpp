#include "telemesh/pipelines/take_broadcaster.h"

#include <algorithm>

#include "telemesh/broadcast/standing.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/core/input_error.h"
#include "telemesh/network/uplink.h"

namespace telemesh {

std::string performer_name_of(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::path whole = std::filesystem::absolute(path, error).lexically_normal();
  if (!whole.has_filename()) whole = whole.parent_path();
  return (std::filesystem::is_regular_file(whole, error) ? whole.stem() : whole.filename())
      .string();
}

TakeBroadcaster::TakeBroadcaster(const FrameSource& source, const MeshMaker& maker,
                                 std::uint32_t sender, std::string name,
                                 const BroadcastOptions& options, Executor& executor,
                                 Progress& progress, SkeletonOptions skeletons)
    : source_(&source),
      maker_(&maker),
      sender_(sender),
      name_(name.empty() ? performer_name_of(source.name()) : std::move(name)),
      meshes_(source.cameras(), maker.survey(), options, executor),
      skeleton_options_(std::move(skeletons)),
      avatar_({skeleton_options_.avatar, skeleton_options_.avatar_model}),
      executor_(&executor) {
  const std::optional<SourceSound> sound = source.sound();
  if (!sound) return;
  try {
    sound_.emplace(sender, sound->wav, sound->start_us);
  } catch (const InputError& error) {
    progress.warn(fmt::format("the sound is left out: {}", error.what()));
  }
}

void TakeBroadcaster::restart() {
  is_introduced_ = false;
  heard_us_.reset();
  preface_.clear();
  meshes_.restart();
  skeletons_.restart();
  avatar_.restart();
}

void TakeBroadcaster::begin_chunk() {
  is_introduced_ = false;
  meshes_.reset();
}

void TakeBroadcaster::track(const FrameGroup& group) {
  StageClock clock(stages_);
  // A tracker's time only goes on, so a loop needs a new one for each round.
  if (std::exchange(tracked_us_, group.timestamp_us) >= group.timestamp_us || !tracker_) {
    tracker_ = make_tracker(TrackingMethod::kFit, source_->cameras(), maker_->survey(), *executor_);
  }
  bodies_ = tracker_->track(group, maker_->shaped());
  clock.finish("tracking");
}

void TakeBroadcaster::introduce() {
  PerformerCard card{
      name_, floor_from_world(maker_->shaped().mesh, maker_->survey().stage, source_->cameras())};
  avatar_.name_in(card);
  preface_.push_back(write_performer_message(sender_, card, header_.timestamp_us));
}

void TakeBroadcaster::prepare(const FrameGroup& group, const MessageHeader& header,
                              const ColorLoader& load_color) {
  const Reconstruction& shaped = maker_->shaped();
  header_ = header;
  header_.sender = sender_;
  stages_.clear();
  is_frame_tracked_ = false;
  if (!is_introduced_ && shaped.mesh.triangles.empty()) return;
  is_frame_tracked_ = sends_skeletons() || finds_people_;
  const auto track_if_wanted = [&] {
    if (is_frame_tracked_) track(group);
  };
  if (skeleton_options_.avatar) {
    track_if_wanted();
  } else {
    meshes_.cut(shaped, group.views, header.number, load_color, track_if_wanted);
  }

  if (!std::exchange(is_introduced_, true)) introduce();
  std::ranges::move(
      hear(group.number, group.timestamp_us, header.timestamp_us - group.timestamp_us),
      std::back_inserter(preface_));
}

std::vector<std::string> TakeBroadcaster::hear(int number, std::int64_t timestamp_us,
                                               std::int64_t shift_us) {
  // Sound goes on across frames that are skipped, but not across a cut.
  constexpr std::int64_t kLongestSkipUs = 1'000'000;
  std::int64_t from_us = heard_us_.value_or(timestamp_us);
  if (from_us > timestamp_us || timestamp_us - from_us > kLongestSkipUs) from_us = timestamp_us;
  heard_us_ = end_of_frame_us(*source_, number);
  return sound_ ? sound_->encode(from_us, *heard_us_, shift_us) : std::vector<std::string>();
}

void TakeBroadcaster::encode(const TrackSet& tracks, MessageSink sink) {
  encode_lead(tracks, sink);
  encode_meshes(tracks, sink);
}

void TakeBroadcaster::encode_lead(const TrackSet& tracks, MessageSink sink) {
  if (!is_introduced_) return;
  for (std::string& message : std::exchange(preface_, {})) sink(std::move(message));
  for (std::string& message : avatar_.encode(sender_, tracks, header_.timestamp_us))
    sink(std::move(message));
  if (sends_skeletons()) sink(skeletons_.encode(bodies_, header_));
}

void TakeBroadcaster::encode_meshes(const TrackSet& tracks, MessageSink sink) {
  if (!is_introduced_ || skeleton_options_.avatar || !has_mesh_track(tracks)) return;
  meshes_.encode(header_, tracks, sink);
  stages_.add(meshes_.stages());
}

}  // namespace telemesh
