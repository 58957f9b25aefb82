#include "telemesh/pipelines/receive_room.h"

#include <thread>

#include "telemesh/core/input_error.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/pipelines/room_recorder.h"

namespace telemesh {
namespace {

/// Writes on the client's thread, so that a slow disk slows the link and fills no memory.
class RoomTape {
 public:
  RoomTape(const ReceiveJob& job, TmvWriter& writer)
      : recorder_([&writer](std::string_view message) { writer.add(message); }, job.frames.end()) {
    loop_.call([&] {
      client_.emplace(
          loop_, job.client,
          Hello{.name = job.name, .subscription = {{job.track}, {Track::kAudio, Track::kSkeleton}}},
          RoomClient::Callbacks{
              .on_control =
                  [this](const Control& control) {
                    is_admitted_ |= std::holds_alternative<Welcome>(control);
                  },
              .on_packet = [this](const SharedPacket& packet) { add(*packet); },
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
  };

  Standing standing() {
    Standing now;
    loop_.call(
        [&] { now = {recorder_.frames(), recorder_.losses(), is_admitted_, is_over(), failure_}; });
    return now;
  }

 private:
  [[nodiscard]] bool is_over() const { return recorder_.is_complete() || !failure_.empty(); }

  void add(const Packet& packet) {
    try {
      if (!is_over()) recorder_.add(packet, unix_time_us() + client_->clock_offset_us());
      for (const std::uint32_t sender : recorder_.take_requests())
        client_->send_text(write_control(AssetRequest{sender}));
    } catch (const InputError& error) {
      failure_ = error.what();
    }
  }

  EventLoop loop_;
  RoomRecorder recorder_;
  bool is_admitted_ = false;
  std::string failure_;
  std::optional<RoomClient> client_;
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
  return tape.standing();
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
