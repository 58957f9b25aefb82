#include "telemesh/pipelines/stream_input.h"

#include "telemesh/capture/open_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/pipelines/avatar_files.h"
#include "telemesh/pipelines/recording_timeline.h"
#include "telemesh/pipelines/stored_graph.h"
#include "telemesh/pipelines/stream_graph.h"
#include "telemesh/pipelines/stream_models.h"
#include "telemesh/pipelines/stream_recording.h"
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
                         Executor& executor, Progress& progress)
    : StreamInput(path, cameras, {}, executor, progress) {}

StreamInput::StreamInput(const std::filesystem::path& path, std::span<const std::string> cameras,
                         const StreamJob& job, Executor& executor, Progress& progress) {
  std::error_code error;
  if (job.mode == StreamMode::kSpectral &&
      (is_recording(path) ? !job.cage.empty() : !is_model_input(path))) {
    throw InputError(
        "{} cannot be {}.\nGive a mesh file{}.", path.string(),
        job.cage.empty() ? "sent as a deforming object" : "bent by a cage",
        job.cage.empty() ? ", a folder of meshes of one connectivity, or an animated glTF" : "");
  }
  if (is_recording(path)) {
    if (!cameras.empty())
      throw InputError("{} is a recording, and --cameras is for takes.", path.string());
    recording_ = std::make_unique<Recording>(path);
  } else if (extension_of(path) == ".bvh") {
    motion_ = path;
  } else if (is_model_input(path)) {
    if (!cameras.empty())
      throw InputError("{} holds meshes, and --cameras is for takes.", path.string());
    models_name_ = name_of_models(path);
    if (job.mode != StreamMode::kSpectral) {
      recording_ = record_models(path, executor, progress);
    } else if (DeformingInput input({.path = path}, executor, progress);
               input.numbers().size() > 1 && job.cage.empty()) {
      recording_ = record_spectra(input, progress);
    } else {
      editable_ = std::make_unique<EditableObject>(input, job.cage, executor);
    }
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
  if (editable_) return true;
  return recording_ && RecordingTimeline(std::array{&std::as_const(*recording_)}).is_still();
}

void StreamInput::stream(const StreamJob& job, const UplinkMaker& make_uplink, Executor& executor,
                         Progress& progress, StreamReport& report) const {
  StreamJob named = job;
  if (named.name.empty()) named.name = models_name_;
  if (editable_) {
    editable_->stream(named, make_uplink(), progress, report);
  } else if (recording_ && holds_graph(*recording_) && job.frames.is_all()) {
    stream_graph(*recording_, named, make_uplink, executor, progress, report);
  } else if (recording_) {
    stream_recording(*recording_, named, make_uplink, executor, progress, report);
  } else if (!motion_.empty()) {
    stream_recording(recording_of_motion(motion_, job), job, make_uplink, executor, progress,
                     report);
  } else {
    stream_take(*source_, job, make_uplink, executor, progress, report);
  }
}

}  // namespace telemesh
