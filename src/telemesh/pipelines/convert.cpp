#include "telemesh/pipelines/convert.h"

#include <algorithm>
#include <deque>

#include "telemesh/capture/open_frames.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_format.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/io/shard_files.h"
#include "telemesh/pipelines/convert_models.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/pipelines/recording_meshes.h"
#include "telemesh/pipelines/take_broadcaster.h"
#include "telemesh/pipelines/viewer_page.h"

namespace telemesh {

namespace {

bool is_mesh_input(const std::filesystem::path& path) {
  return !is_recording(path) && !has_frames(path);
}

bool holds_only_models(const std::filesystem::path& path) {
  if (!is_recording(path)) return false;
  const Recording recording(path);
  return recording.performers().size() == 1 && recording.performers()[0].is_model();
}

bool has_meshes(const Recording& recording) {
  return std::ranges::any_of(recording.performers(), &RecordedPerformer::has_meshes);
}

/// Calls `write` with the .tmv to be made: the output itself, or one that then goes into a page.
ConvertReport write_clip(const ConvertJob& job,
                         FunctionRef<ConvertReport(const std::filesystem::path&)> write) {
  if (extension_of(job.output) != ".html") return write(job.output);
  const ScratchFile clip(job.output, ".tmv");
  ConvertReport report = write(clip.path());
  write_clip_page(InputFile(clip.path()), job.output.stem().string(), job.output);
  return report;
}

ConvertReport write_as_models(const std::vector<std::filesystem::path>& inputs,
                              const ConvertJob& job, Executor& executor, Progress& progress) {
  return write_clip(job, [&](const std::filesystem::path& output) {
    return convert_models(inputs, output, job, executor, progress);
  });
}

/// Messages name the `source`, if there is one.
ConvertReport write_from_recordings(std::span<const std::filesystem::path> paths,
                                    const ConvertJob& job, Executor& executor, Progress& progress,
                                    const std::filesystem::path& source = {}) {
  std::deque<Recording> recordings;
  std::vector<const Recording*> all;
  for (const std::filesystem::path& path : paths) {
    all.push_back(&recordings.emplace_back(path, source));
    if (!all.back()->problem().empty()) progress.warn(all.back()->problem());
  }
  const RecordingTimeline timeline(all);
  if (extension_of(job.output) == ".wav")
    return {job.output, write_timeline_sound(timeline, job.stream.frames, job.output)};
  if (!converts_models(job)) {
    if (job.stream.coding.color_bit_rate && !job.poses &&
        std::ranges::none_of(recordings, has_meshes))
      progress.warn("--bitrate changes nothing here. It is for the colour of captured meshes.");
    return write_clip(job, [&](const std::filesystem::path& output) {
      return ConvertReport{
          job.output, job.poses ? write_pose_timeline(timeline, job.stream, *job.poses, output,
                                                      executor, progress)
                                : write_timeline(timeline, job.stream, output, executor, progress)};
    });
  }
  const ScratchFile clip(job.output, ".tmv");
  RewriteOptions joining = job.stream;
  // The bits are then those of the models.
  if (job.models.is_asked_for || job.models.compression != GltfCompression::kNone)
    joining.coding.bits.reset();
  write_timeline(timeline, joining, clip.path(), executor, progress);
  ConvertJob whole = job;
  whole.stream.frames = {};
  return write_as_models({clip.path()}, whole, executor, progress);
}

/// By way of a recording, which has the take's sound.
ConvertReport write_from_take(const ConvertJob& job, Executor& executor, Progress& progress) {
  const ScratchFile clip(job.output, ".tmv");
  ReconstructJob reconstruction;
  reconstruction.output = clip.path();
  reconstruction.options.resolution = job.resolution;
  reconstruction.frames = job.stream.frames;
  reconstruction.with_skeletons = job.poses.has_value();
  reconstruct_take(*open_frames(job.inputs[0], {}, executor, progress), reconstruction, executor,
                   progress);
  if (converts_models(job)) return write_as_models({clip.path()}, job, executor, progress);
  return write_from_recordings({&clip.path(), 1}, job, executor, progress, job.inputs[0]);
}

/// One shard of several is a recording like any other, and says what it lacks.
bool joins_shards(const ConvertJob& job, Progress& progress) {
  if (job.inputs.size() > 1)
    return std::ranges::any_of(job.inputs,
                               [](const auto& input) { return shard_label_of(input).has_value(); });
  const std::optional<ShardLabel> label = shard_label_of(job.inputs.at(0));
  if (label && label->shard.count > 1) {
    progress.warn(fmt::format("{} is only shard {} of {}. Give them all for the whole take.",
                              job.inputs[0].string(), label->shard.index, label->shard.count));
  }
  return label && label->shard.count == 1;
}

bool leaves_stream_alone(const ConvertJob& job) {
  const RewriteOptions& stream = job.stream;
  return is_recording(job.output) && !converts_models(job) && !job.poses &&
         stream.frames.is_all() && !stream.track && !stream.coding.bits &&
         !stream.coding.color_bit_rate && stream.coding.with_color;
}

ConvertReport write_converted(const ConvertJob& job, Executor& executor, Progress& progress) {
  const std::filesystem::path& first = job.inputs.at(0);
  const std::optional<ModelFormat> format = model_format_of(job.output);
  const bool is_take = job.inputs.size() == 1 && has_frames(first);
  if (is_take && (!format || format == ModelFormat::kUsd))
    return write_from_take(job, executor, progress);
  if (converts_models(job) &&
      (job.inputs.size() == 1 || std::ranges::all_of(job.inputs, is_mesh_input)))
    return write_as_models(job.inputs, job, executor, progress);
  for (const std::filesystem::path& input : job.inputs) {
    if (is_recording(input) || !std::filesystem::exists(input)) continue;
    throw InputError("{} is not a .tmv.\n{}", input.string(),
                     job.inputs.size() > 1
                         ? "Only .tmv files can be joined: convert it to one first."
                     : job.poses ? "Poses are made of a captured person: give a take or a .tmv."
                                 : "Only a take or a .tmv has sound.");
  }
  return write_from_recordings(job.inputs, job, executor, progress);
}

ConvertReport write_from_shards(const ConvertJob& job, Executor& executor, Progress& progress) {
  for (const std::filesystem::path& input : job.inputs) protect_input(input, job.output);
  if (leaves_stream_alone(job)) return {job.output, join_shards(job.inputs, job.output, progress)};
  const ScratchFile joined(job.output, ".tmv");
  join_shards(job.inputs, joined.path(), progress);
  ConvertJob rest = job;
  rest.inputs = {joined.path()};
  return write_converted(rest, executor, progress);
}

}  // namespace

void check_convert_output(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (model_format_of(path) || extension == ".tmv" || extension == ".html" || extension == ".wav")
    return;
  throw InputError("{} must end in .tmv, .html, .wav, {}.", path.string(), kWrittenModelExtensions);
}

bool converts_models(const ConvertJob& job) {
  if (extension_of(job.output) == ".wav" || job.poses) return false;
  const ModelConversion& models = job.models;
  if (model_format_of(job.output) || models.is_asked_for || models.max_triangles ||
      models.frames_per_second)
    return true;
  if (std::ranges::all_of(job.inputs, is_mesh_input)) return true;
  const bool changes_frames =
      job.stream.coding.bits || job.paint.appearance != Appearance::kTexture;
  return changes_frames && job.inputs.size() == 1 && holds_only_models(job.inputs[0]);
}

ConvertReport convert_files(const ConvertJob& job, Executor& executor, Progress& progress) {
  check_convert_output(job.output);
  ConvertReport report = joins_shards(job, progress) ? write_from_shards(job, executor, progress)
                                                     : write_converted(job, executor, progress);
  std::error_code error;
  if (std::filesystem::is_regular_file(job.output, error)) {
    report.bytes = std::filesystem::file_size(job.output, error);
  }
  return report;
}

}  // namespace telemesh
