#include "telemesh/pipelines/demo.h"

#include <numbers>

#include "telemesh/capture/open_frames.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/sheet.h"
#include "telemesh/pipelines/viewer_page.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {
namespace {

constexpr int kDemoFrames = 90;
constexpr std::size_t kPosesInPicture = 5;

std::unique_ptr<FrameSource> open_demo_source(const DemoJob& job, Executor& executor,
                                              Progress& progress) {
  if (!job.take.empty()) return open_frames(job.take, {}, executor, progress);
  // As in a real studio, the performer has to be told from the empty stage.
  return std::make_unique<VirtualStudio>(
      StudioOptions{.frame_count = kDemoFrames, .with_masks = false}, serial_executor());
}

}  // namespace

DemoReport run_demo(const DemoJob& job, Executor& executor, Progress& progress) {
  const std::unique_ptr<FrameSource> source = open_demo_source(job, executor, progress);
  const std::vector<int> shown =
      spread_sample(job.frames.select(source->frame_numbers(), source->name()), kPosesInPicture);
  std::vector<Mesh> poses;
  Eigen::AlignedBox3f box;
  const auto keep_pose = [&](const Mesh& mesh, int number) {
    if (poses.size() == shown.size() || number < shown[poses.size()]) return;
    poses.push_back(mesh);
    box.extend(bounding_box(mesh.positions));
  };
  ReconstructJob reconstruction{job.folder / "demo.glb", job.frames, job.options, {}, keep_pose};
  if (gives_isosurface(job.options.method)) reconstruction.recording = job.folder / "demo.tmv";
  OutputBatch outputs;
  DemoReport report{reconstruct_take(*source, reconstruction, executor, progress),
                    job.folder / "demo.png"};

  const Eigen::Vector3f to_camera = source->cameras()[0].depth_viewpoint().center() - box.center();
  SheetOptions sheet;
  sheet.width = 400;
  sheet.height = 600;
  sheet.yaw_deg = std::atan2(to_camera.x(), to_camera.z()) * 180 / std::numbers::pi;
  write_file(report.picture, encode_png(draw_sheet(poses, box, sheet, executor)));
  if (!reconstruction.recording.empty()) {
    report.page = job.folder / "demo.html";
    write_clip_page(InputFile(outputs.draft_of(reconstruction.recording)), "telemesh demo",
                    report.page);
  }
  outputs.commit();
  return report;
}

}  // namespace telemesh
