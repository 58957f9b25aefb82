#include "telemesh/pipelines/convert.h"

#include <deque>

#include "telemesh/capture/open_frames.h"
#include "telemesh/io/files.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/pipelines/mesh_input.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/pipelines/take_broadcaster.h"
#include "telemesh/pipelines/viewer_page.h"

namespace telemesh {
namespace {

std::size_t write_meshes(const std::filesystem::path& path, const ConvertJob& job,
                         Executor& executor, Progress& progress) {
  MeshInput input(path, executor, progress, paint_for(job.output, job.paint));
  const std::vector<int> numbers = job.stream.frames.select(input.frame_numbers(), path.string());
  MeshSequenceWriter writer(job.output, numbers.size());
  std::size_t skipped = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    progress.advance("converting", i, numbers.size());
    Mesh mesh;
    try {
      mesh = input.read(numbers[i]);
    } catch (const InputError& error) {
      if (++skipped == numbers.size()) throw;
      progress.warn(fmt::format("frame {} is skipped: {}", numbers[i], error.what()));
      continue;
    }
    writer.add_frame(mesh, numbers[i], input.timestamp_us(numbers[i]));
  }
  writer.commit();
  return numbers.size() - skipped;
}

std::size_t write_from_recordings(std::span<const std::filesystem::path> paths,
                                  const ConvertJob& job, Executor& executor, Progress& progress) {
  std::deque<Recording> recordings;
  std::vector<const Recording*> all;
  for (const std::filesystem::path& path : paths) {
    all.push_back(&recordings.emplace_back(path));
    if (!all.back()->problem().empty()) progress.warn(all.back()->problem());
  }
  const RecordingTimeline timeline(all);
  const std::string extension = extension_of(job.output);
  if (extension == ".wav") return write_timeline_sound(timeline, job.stream.frames, job.output);
  if (extension == ".tmv")
    return write_timeline(timeline, job.stream, job.output, executor, progress);

  const ScratchFile clip(job.output, ".tmv");
  const std::size_t frames = write_timeline(timeline, job.stream, clip.path(), executor, progress);
  if (extension == ".html") {
    write_clip_page(InputFile(clip.path()), job.output.stem().string(), job.output);
    return frames;
  }
  ConvertJob whole = job;
  whole.stream.frames = {};
  return write_meshes(clip.path(), whole, executor, progress);
}

std::size_t write_converted(const ConvertJob& job, Executor& executor, Progress& progress) {
  const std::filesystem::path& first = job.inputs.at(0);
  if (job.inputs.size() == 1 && mesh_format_of(job.output)) {
    return write_meshes(first, job, executor, progress);
  }
  if (job.inputs.size() == 1 && has_frames(first)) {
    const ScratchFile clip(job.output, ".tmv");
    ReconstructJob reconstruction;
    reconstruction.output = clip.path();
    reconstruction.frames = job.stream.frames;
    reconstruct_take(*open_frames(first, {}, executor, progress), reconstruction, executor,
                     progress);
    return write_from_recordings({&clip.path(), 1}, job, executor, progress);
  }
  for (const std::filesystem::path& input : job.inputs) {
    if (is_recording(input) || !std::filesystem::exists(input)) continue;
    throw InputError("{} is not a .tmv.\n{}", input.string(),
                     job.inputs.size() > 1
                         ? "Only .tmv files can be joined."
                         : "A stream holds the surfaces that telemesh reconstructs: give a take or "
                           "a .tmv, or write .glb, .obj or .ply.");
  }
  return write_from_recordings(job.inputs, job, executor, progress);
}

}  // namespace

void check_convert_output(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (mesh_format_of(path) || extension == ".tmv" || extension == ".html" || extension == ".wav")
    return;
  throw InputError("{} must end in .tmv, .html, .wav, .glb, .obj or .ply.", path.string());
}

ConvertReport convert_files(const ConvertJob& job, Executor& executor, Progress& progress) {
  check_convert_output(job.output);
  ConvertReport report{job.output, write_converted(job, executor, progress)};
  std::error_code error;
  if (std::filesystem::is_regular_file(job.output, error)) {
    report.bytes = std::filesystem::file_size(job.output, error);
  }
  return report;
}

}  // namespace telemesh
