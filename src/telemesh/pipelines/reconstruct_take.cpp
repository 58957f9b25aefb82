#include "telemesh/pipelines/reconstruct_take.h"

#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/recording.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {

PaintOptions paint_for(const std::filesystem::path& output, PaintOptions paint) {
  if (mesh_format_of(output) == MeshFormat::kPly && paint.appearance == Appearance::kTexture) {
    paint.appearance = Appearance::kVertexColors;
  }
  return paint;
}

ReconstructReport reconstruct_take(const FrameSource& source, const ReconstructJob& job,
                                   Executor& executor, Progress& progress) {
  const Stopwatch total;
  const std::vector<int> numbers = job.frames.select(source.frame_numbers(), source.name());
  std::optional<MeshSequenceWriter> meshes;
  std::optional<TmvWriter> recording;
  if (is_recording(job.output)) {
    recording.emplace(job.output);
  } else {
    meshes.emplace(job.output, numbers.size());
    if (!job.recording.empty()) recording.emplace(job.recording);
  }
  MeshMaker maker(source, job.options, paint_for(job.output, job.paint), executor, progress);
  std::optional<TakeBroadcaster> broadcaster;
  if (recording) {
    const BroadcastOptions options{.tracks = job.stream,
                                   .with_color = job.paint.appearance != Appearance::kNone};
    broadcaster.emplace(source, maker, 1, "", options, executor, progress,
                        SkeletonOptions{job.with_skeletons});
  }

  ReconstructReport report;
  report.skipped = for_each_frame(
      source, numbers, executor.concurrency(), "reconstructing", progress,
      [&](const FrameGroup& group) { maker.shape(group); },
      [&](const FrameGroup& group) {
        const Mesh mesh = meshes ? maker.paint(group) : Mesh();
        StageTimes& stages = report.frames.emplace_back(maker.figures()).stages;
        if (broadcaster) {
          broadcaster->prepare(group, {.number = group.number, .timestamp_us = group.timestamp_us});
          broadcaster->encode({Track::kMesh},
                              [&](const std::string& message) { recording->add(message); });
          stages.add(broadcaster->stages());
        }
        const Stopwatch writing;
        if (meshes) meshes->add_frame(mesh, group.number, group.timestamp_us);
        stages.add("writing", writing.elapsed_ms());
        if (meshes && job.on_mesh) job.on_mesh(mesh, group.number);
      });
  if (meshes) meshes->commit();
  if (recording) recording->commit();

  report.source = source.name();
  report.output = job.output;
  for (const Camera& camera : source.cameras()) report.cameras.push_back(camera.name);
  report.options = job.options;
  report.voxel_size_m = maker.survey().voxel_size_m;
  report.foreground = maker.survey().foreground_note;
  report.camera_surveys = maker.survey().cameras;
  report.threads = executor.concurrency();
  report.total_ms = total.elapsed_ms();
  return report;
}

}  // namespace telemesh
