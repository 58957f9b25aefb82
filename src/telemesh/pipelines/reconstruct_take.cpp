#include "telemesh/pipelines/reconstruct_take.h"

#include "telemesh/io/mesh_writer.h"

namespace telemesh {

ReconstructReport reconstruct_take(const FrameSource& source, const ReconstructJob& job,
                                   Executor& executor, Progress& progress) {
  const Stopwatch total;
  const std::vector<int> numbers = job.frames.select(source.frame_numbers(), source.name());
  MeshSequenceWriter writer(job.output, numbers.size());
  PaintOptions paint = job.paint;
  if (writer.format() == MeshFormat::kPly && paint.appearance == Appearance::kTexture) {
    paint.appearance = Appearance::kVertexColors;
  }
  MeshMaker maker(source, job.options, paint, executor, progress);

  ReconstructReport report;
  report.skipped = for_each_frame(
      source, numbers, executor.concurrency(), "reconstructing", progress,
      [&](const FrameGroup& group) { maker.shape(group); },
      [&](const FrameGroup& group) {
        const Mesh mesh = maker.paint(group);
        const Stopwatch writing;
        writer.add_frame(mesh, group.number, group.timestamp_us);
        report.frames.emplace_back(maker.figures()).stages.add("writing", writing.elapsed_ms());
        if (job.on_mesh) job.on_mesh(mesh, group.number);
      });
  writer.commit();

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
