#include "telemesh/pipelines/reconstruct_take.h"

#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/numbered_files.h"
#include "telemesh/io/recording.h"
#include "telemesh/pipelines/shards.h"

namespace telemesh {

namespace {

/// Those of the job's share that it still has to make.
std::vector<int> unfinished_frames(const ReconstructJob& job, std::span<const int> numbers,
                                   const ChunkSink* recording) {
  if (!job.shard) return {numbers.begin(), numbers.end()};
  const std::optional<NamePattern> pattern = NamePattern::parse(job.output);
  if (!is_recording(job.output) && !pattern) {
    throw InputError(
        "{} cannot be made in shards.\nWrite a .tmv, or with %06d a file for each frame.",
        job.output.string());
  }
  std::vector<int> unfinished;
  for (const int& number : share_of(numbers, *job.shard)) {
    const auto index = static_cast<std::size_t>(&number - numbers.data());
    if (recording != nullptr ? recording->needs(index / kFramesInChunk)
                             : !std::filesystem::exists(pattern.value().with(number)))
      unfinished.push_back(number);
  }
  return unfinished;
}

/// Surveys the source, and fills in what the report says of that and of each frame.
void make_frames(const FrameSource& source, const ReconstructJob& job, std::span<const int> chosen,
                 const std::vector<int>& numbers, ChunkSink* recording, Executor& executor,
                 Progress& progress, ReconstructReport& report) {
  std::optional<MeshSequenceWriter> meshes;
  if (!is_recording(job.output)) meshes.emplace(job.output, numbers.size());
  MeshMaker maker(source, job.options, paint_for(job.output, job.paint), executor, progress);
  std::optional<TakeBroadcaster> broadcaster;
  std::optional<ChunkBroadcaster> chunks;
  if (recording != nullptr) {
    const BroadcastOptions options{.tracks = job.stream,
                                   .with_color = job.paint.appearance != Appearance::kNone};
    chunks.emplace(broadcaster.emplace(source, maker, 1, "", options, executor, progress,
                                       SkeletonOptions{job.with_skeletons}),
                   chosen, *recording);
  }
  report.skipped = for_each_frame(
      source, numbers, executor.concurrency(), "reconstructing", progress,
      [&](const FrameGroup& group) { maker.shape(group); },
      [&](const FrameGroup& group) {
        const Mesh mesh = meshes ? maker.paint(group) : Mesh();
        StageTimes& stages = report.frames.emplace_back(maker.figures()).stages;
        if (chunks && broadcaster) {
          chunks->add(group);
          stages.add(broadcaster->stages());
        }
        const Stopwatch writing;
        if (meshes) meshes->add_frame(mesh, group.number, group.timestamp_us);
        stages.add("writing", writing.elapsed_ms());
        if (meshes && job.on_mesh) job.on_mesh(mesh, group.number);
      },
      job.shard.has_value());
  if (meshes && !report.frames.empty()) meshes->commit();
  if (chunks) chunks->finish();
  report.voxel_size_m = maker.survey().voxel_size_m;
  report.foreground = maker.survey().foreground_note;
  report.camera_surveys = maker.survey().cameras;
}

}  // namespace

PaintOptions paint_for(const std::filesystem::path& output, PaintOptions paint) {
  if (mesh_format_of(output) == MeshFormat::kPly && paint.appearance == Appearance::kTexture) {
    paint.appearance = Appearance::kVertexColors;
  }
  return paint;
}

ReconstructReport reconstruct_take(const FrameSource& source, const ReconstructJob& job,
                                   Executor& executor, Progress& progress) {
  const Stopwatch total;
  const std::vector<int> chosen = job.frames.select(source.frame_numbers(), source.name());
  std::unique_ptr<ChunkSink> recording;
  if (is_recording(job.output)) {
    recording =
        job.shard ? make_shard_recording(source, job, chosen) : make_whole_recording(job.output);
  } else if (!job.recording.empty() && !job.shard) {
    recording = make_whole_recording(job.recording);
  }
  const std::vector<int> numbers = unfinished_frames(job, chosen, recording.get());
  ReconstructReport report;
  report.kept_frames = share_of(chosen, job.shard.value_or(Shard())).size() - numbers.size();
  if (!numbers.empty())
    make_frames(source, job, chosen, numbers, recording.get(), executor, progress, report);
  if (recording) recording->commit();

  report.source = source.name();
  report.output = job.output;
  for (const Camera& camera : source.cameras()) report.cameras.push_back(camera.name);
  report.options = job.options;
  report.threads = executor.concurrency();
  report.total_ms = total.elapsed_ms();
  return report;
}

}  // namespace telemesh
