#include "telemesh/io/camera_recorder.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/io/footage.h"
#include "telemesh/io/growing_file.h"
#include "telemesh/io/recording_layout.h"
#include "telemesh/io/rig_file.h"

namespace telemesh {
namespace {

/// Matroska's readers count nanoseconds in 64 bits.
constexpr std::int64_t kLatestRecordedUs = 4'000'000'000'000'000;

/// The camera as a reader will find it. Throws InputError if none could.
Camera as_stored(const Camera& camera, const std::filesystem::path& path) {
  return parse_rig(format_rig({{camera}, ""}), path.string() + ": the camera").cameras[0];
}

/// Equal for cameras whose images mean the same.
std::string optics_of(const Camera& camera) {
  Camera optics;
  optics.depth_unit_m = camera.depth_unit_m;
  optics.depth = camera.depth;
  optics.color = camera.color;
  return format_rig({{optics}, ""});
}

RecordingContents read_own_recording(const std::filesystem::path& path) {
  const InputFile file(path);
  if (!has_recording_head(file)) {
    throw InputError("{} exists, and is not a recording that telemesh wrote.\nMove it away.",
                     path.string());
  }
  return read_recording_contents(file);
}

std::int64_t recorded_duration_us(std::span<const RecordedFrame> frames) {
  if (frames.empty()) return 0;
  std::vector<std::int64_t> times_us(frames.size());
  std::ranges::transform(frames, times_us.begin(), &RecordedFrame::timestamp_us);
  return times_us.back() + frame_period_us(times_us);
}

}  // namespace

struct CameraRecorder::State {
  std::filesystem::path path;
  /// Absent once finished.
  std::optional<GrowingFile> file;
  std::vector<RecordedFrame> frames;
  /// How much later the recorder's timestamp 0 is than the file's.
  std::int64_t shift_us = 0;
};

CameraRecorder::CameraRecorder(const std::filesystem::path& path, const RecordingLabel& label)
    : state_(std::make_unique<State>()) {
  const Camera camera = as_stored(label.camera, path);
  state_->path = path;
  GrowingFile& file = state_->file.emplace(path);
  RecordingContents earlier = read_own_recording(path);
  if (earlier.label && earlier.label->take_id != label.take_id) {
    throw InputError("{} is a recording of another take.\nMove it away, or choose another name.",
                     path.string());
  }
  if (earlier.label && optics_of(earlier.label->camera) != optics_of(camera)) {
    throw InputError(
        "{} was recorded with other lenses than {} has now.\nSet the camera's earlier mode, or "
        "start a new take.",
        path.string(), printable(camera.name, 64));
  }
  if (!earlier.label || earlier.frames.empty()) {
    file.truncate(0);
    file.append(format_recording_head({}) + format_recording_label(label));
    return;
  }
  state_->frames = std::move(earlier.frames);
  state_->shift_us = label.start_us - earlier.label->start_us;
  file.overwrite(0, format_recording_head({}));
  // New frames must not reach the disk under a head that says the file ends before them.
  if (earlier.index.has_size) file.wait_for_disk();
  file.truncate(state_->frames.back().end);
}

CameraRecorder::~CameraRecorder() = default;

void CameraRecorder::add(const PackedFrame& frame) {
  std::optional<GrowingFile>& file = state_->file;
  if (!file) throw InputError("{} is finished, and takes no more frames.", state_->path.string());
  std::vector<RecordedFrame>& frames = state_->frames;
  const std::int64_t time_us =
      std::clamp(frame.timestamp_us, -2 * kLatestRecordedUs, 2 * kLatestRecordedUs) +
      state_->shift_us;
  const std::int64_t last_us = frames.empty() ? -1 : frames.back().timestamp_us;
  if (frame.size() == 0 || time_us <= last_us || time_us > kLatestRecordedUs) return;
  const std::uint64_t offset = file->size();
  file->append(format_recorded_frame(frame, time_us));
  frames.push_back({time_us, offset, file->size(), first_track_of(frame)});
}

std::size_t CameraRecorder::frame_count() const { return state_->frames.size(); }

void CameraRecorder::finish() {
  std::optional<GrowingFile>& file = state_->file;
  if (!file) return;
  file->wait_for_disk();
  RecordingEnd end{file->size(), std::nullopt, recorded_duration_us(state_->frames)};
  try {
    if (!state_->frames.empty()) {
      file->append(format_recording_cues(state_->frames));
      end.cues_offset = std::exchange(end.file_size, file->size());
    }
  } catch (const InputError&) {
    // Only players need the cues, and a recording that filled its disk must still be gathered.
    end.cues_offset.reset();
  }
  file->wait_for_disk();
  file->overwrite(0, format_recording_head(end));
  file->wait_for_disk();
  file.reset();
}

void finish_recording(const std::filesystem::path& path) {
  const RecordingContents contents = read_own_recording(path);
  if (contents.label && !contents.is_finished) CameraRecorder(path, *contents.label).finish();
}

}  // namespace telemesh
