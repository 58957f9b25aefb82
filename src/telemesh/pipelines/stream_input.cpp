#include "telemesh/pipelines/stream_input.h"

#include "telemesh/capture/open_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/numbered_files.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/pipelines/avatar_files.h"
#include "telemesh/pipelines/recording_timeline.h"
#include "telemesh/pipelines/stream_models.h"
#include "telemesh/pipelines/stream_recording.h"
#include "telemesh/pipelines/take_broadcaster.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {
namespace {

/// Its file is gone at once, and stays readable while it is open.
Recording recording_of_motion(const std::filesystem::path& motion, const StreamJob& job) {
  if (!job.skeletons.avatar) {
    throw InputError(
        "{} is a motion, which travels only as an avatar.\nGive --avatar a rigged humanoid glTF or "
        "GLB.",
        motion.string());
  }
  const ScratchFile clip(std::filesystem::temp_directory_path() / motion.filename(), ".tmv");
  write_motion_recording(motion, *job.skeletons.avatar, clip.path());
  return Recording(clip.path());
}

}  // namespace

StreamInput::StreamInput(const std::filesystem::path& path, std::span<const std::string> cameras,
                         Executor& executor, Progress& progress) {
  std::error_code error;
  if (is_recording(path)) {
    if (!cameras.empty())
      throw InputError("{} is a recording, and --cameras is for takes.", path.string());
    recording_ = std::make_unique<Recording>(path);
  } else if (extension_of(path) == ".bvh") {
    motion_ = path;
  } else if (is_model_input(path)) {
    if (!cameras.empty())
      throw InputError("{} holds meshes, and --cameras is for takes.", path.string());
    recording_ = record_models(path, executor, progress);
    models_name_ = performer_name_of(NamePattern::parse(path) ? path.parent_path() / "." : path);
  } else if (!has_frames(path) && std::filesystem::is_regular_file(path, error)) {
    throw InputError(
        "{} cannot be streamed.\nGive a take's folder, a .tmv, an .mkv, a .bag, a .bvh or a mesh.",
        path.string());
  } else {
    source_ = open_frames(path, cameras, executor, progress);
  }
}

StreamInput StreamInput::demo() {
  // One round of the dance is filmed beforehand and kept, so its colour cameras have fewer pixels.
  StudioOptions options{.frame_count = 120};
  options.sensor.color = options.sensor.color.scaled(0.5).cropped({200, 0, 560, 540});
  StreamInput input;
  input.source_ = std::make_unique<VirtualStudio>(options, serial_executor());
  return input;
}

bool StreamInput::is_still() const {
  return recording_ && RecordingTimeline(std::array{&std::as_const(*recording_)}).is_still();
}

void StreamInput::stream(const StreamJob& job, const UplinkMaker& make_uplink, Executor& executor,
                         Progress& progress, StreamReport& report) const {
  if (recording_) {
    StreamJob named = job;
    if (named.name.empty()) named.name = models_name_;
    stream_recording(*recording_, named, make_uplink, executor, progress, report);
  } else if (!motion_.empty()) {
    stream_recording(recording_of_motion(motion_, job), job, make_uplink, executor, progress,
                     report);
  } else {
    stream_take(*source_, job, make_uplink, executor, progress, report);
  }
}

}  // namespace telemesh
