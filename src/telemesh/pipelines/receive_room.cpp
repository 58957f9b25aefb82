#include "telemesh/pipelines/receive_room.h"

#include <thread>

#include "telemesh/core/input_error.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/network/room_viewer.h"
#include "telemesh/pipelines/room_recorder.h"

namespace telemesh {
namespace {

ReceptionOptions reception_for(const ReceiveJob& job) {
  ReceptionOptions options{.pinned = job.level, .takes_jpeg = is_jpeg_track(job.track)};
  if (job.track != Track::kMesh)
    options.pinned = is_light_track(job.track) ? StreamLevel::kLight : StreamLevel::kFull;
  // This tells senders from the start that their characters are wanted as GLBs.
  options.tracks.add(Track::kAsset);
  return options;
}

/// Writes on the client's thread, so that a slow disk slows the link and fills no memory.
class RoomTape {
 public:
  RoomTape(const ReceiveJob& job, TmvWriter& writer)
      : recorder_([&writer](std::string_view message) { writer.add(message); }, job.frames.end()) {
    const ReceptionOptions options = reception_for(job);
    if (options.pinned && options.pinned != StreamLevel::kPoses) recorder_.insist_on_meshes();
    loop_.call([&] {
      viewer_.emplace(
          loop_, job.client, job.name, options,
          RoomViewer::Callbacks{
              .on_seated = [this] { is_admitted_ = true; },
              .on_packet = [this](Line line, const SharedPacket& packet) { add(line, *packet); },
              .on_asset = [this](std::uint32_t sender,
                                 const NamedAssetCollector::News& news) { add(sender, news); },
              .on_lost = [this] { recorder_.lose_all(); },
              .on_end = [this](const std::string& failure) { failure_ = failure; }});
    });
  }
  RoomTape(const RoomTape&) = delete;
  RoomTape& operator=(const RoomTape&) = delete;
  ~RoomTape() { loop_.stop(); }

  struct Standing {
    int frames = 0;
    int losses = 0;
    bool is_admitted = false;
    bool is_over = false;
    std::string failure;
    /// An asset that the frames need has not come.
    bool lacks_asset = false;
  };

  Standing standing() {
    Standing now;
    loop_.call([&] {
      now = {recorder_.frames(), recorder_.losses(), is_admitted_,
             is_over(),          failure_,           lacks_asset()};
    });
    return now;
  }

  /// Nothing is written after this.
  void close() {
    loop_.call([&] {
      guard([&] { recorder_.flush_poses(now_us()); });
      is_closed_ = true;
    });
  }

 private:
  [[nodiscard]] std::int64_t now_us() const { return unix_time_us() + viewer_->clock_offset_us(); }

  bool lacks_asset() {
    return viewer_->adapts() &&
           (viewer_->reception().assets().is_waiting() || recorder_.lacks_stored_mesh());
  }

  bool is_over() {
    if (!failure_.empty()) return true;
    if (!recorder_.is_complete()) {
      completed_.reset();
      return false;
    }
    completed_ = completed_.value_or(current_moment());
    // Assets, and the last poses on their own connection, may follow a goodbye.
    if (lacks_asset())
      return current_moment() - std::max(*completed_, viewer_->last_piece()) >
             std::chrono::seconds(8);
    return !recorder_.has_poses() ||
           current_moment() - *completed_ > std::chrono::milliseconds(300);
  }

  void guard(FunctionRef<void()> work) {
    try {
      if (!is_closed_ && failure_.empty()) work();
    } catch (const InputError& error) {
      failure_ = error.what();
    }
  }

  void add(Line line, const Packet& packet) {
    const bool is_pose = packet.header.track == Track::kPose;
    if (!is_pose && line == Line::kPoses) return;
    // Whoever comes after the end is not part of it.
    const bool is_late = packet.header.track == Track::kPerformer && recorder_.is_complete();
    guard([&] {
      if (!is_late) recorder_.add(packet, now_us());
    });
    for (const std::uint32_t sender : recorder_.take_requests())
      viewer_->send_text(write_control(AssetRequest{sender}));
    ask_for_named_assets();
  }

  void ask_for_named_assets() {
    for (const auto& [sender, name] : recorder_.take_wants())
      viewer_->reception().assets().want(sender, name);
  }

  void add(std::uint32_t sender, const NamedAssetCollector::News& news) {
    if (news.arrived) guard([&] { recorder_.add_asset(sender, *news.arrived, news.was_wanted); });
    ask_for_named_assets();
  }

  EventLoop loop_;
  RoomRecorder recorder_;
  bool is_admitted_ = false;
  bool is_closed_ = false;
  std::optional<Moment> completed_;
  std::string failure_;
  std::optional<RoomViewer> viewer_;
};

RoomTape::Standing tape_room(const ReceiveJob& job, TmvWriter& writer, Progress& progress) {
  RoomTape tape(job, writer);
  RoomTape::Standing standing;
  while (!standing.is_over && !job.should_stop()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    const RoomTape::Standing before = std::exchange(standing, tape.standing());
    if (standing.losses > before.losses)
      progress.warn("a sender is lost. Waiting for it; Ctrl-C stops and saves.");
    if (standing.is_admitted && !before.is_admitted) {
      progress.note(fmt::format("Recording {}. Ctrl-C stops and saves.", job.client.url.shown()));
    }
  }
  tape.close();
  standing = tape.standing();
  if (standing.lacks_asset)
    progress.warn(
        "a stored mesh, or a part of a model, did not come. What needs it cannot be shown.");
  return standing;
}

}  // namespace

ConvertReport receive_room(const ReceiveJob& job, Executor& executor, Progress& progress) {
  check_convert_output(job.output);
  const std::optional<MeshFormat> format = mesh_format_of(job.output);
  if (format && format != MeshFormat::kGlb && !NamePattern::parse(job.output) &&
      !job.frames.is_one()) {
    throw InputError(
        "{} can hold one frame.\nPut %06d in its name for a file for each, or choose a frame with "
        "--frames.",
        job.output.string());
  }
  const bool is_direct = is_recording(job.output) && job.frames.is_beginning();
  std::filesystem::path tape = job.output;
  if (!is_direct) tape.replace_filename("received.tmv");
  TmvWriter writer(tape);
  const RoomTape::Standing standing = tape_room(job, writer, progress);
  if (standing.frames == 0) {
    if (!standing.failure.empty()) throw InputError("{}", standing.failure);
    throw InputError(
        "No frame came from {}, so nothing is written.\nStart a sender, or check the room's name.",
        job.client.url.shown());
  }
  const auto keep = [&](std::string_view failure) {
    return InputError("{}\nThe frames that came are in {}.", failure, writer.keep_draft().string());
  };
  if (!standing.failure.empty()) throw keep(standing.failure);
  if (is_direct) {
    std::size_t frames = standing.frames;
    if (!writer.draft().empty()) {
      const Recording recording(writer.draft());
      frames = RecordingTimeline(std::array{&recording}).frame_numbers().size();
    }
    writer.commit();
    return {job.output, frames, writer.size()};
  }
  try {
    writer.end();
    return convert_files(
        {{writer.draft()}, job.output, {.frames = job.frames, .coding = {}, .track = {}}, {}},
        executor, progress);
  } catch (const std::exception& error) {
    throw keep(error.what());
  }
}

}  // namespace telemesh
