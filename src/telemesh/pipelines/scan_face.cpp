#include "telemesh/pipelines/scan_face.h"

#include <numbers>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/face/face_graft.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/io/model_writer.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/input_guard.h"
#include "telemesh/studio/builtin_performer.h"

namespace telemesh {
namespace {

/// From the front, from 45 degrees and from the side: in colour, and below that as bare shape.
ColorImage draw_face_preview(const Mesh& mesh, float reach_m, Executor& executor) {
  constexpr int kSide = 420;
  const Eigen::Vector3f middle(0, 0, 0.04F);
  const int rows = mesh.has_appearance() ? 2 : 1;
  ColorImage sheet(3 * kSide, rows * kSide);
  executor.for_each(3 * static_cast<std::size_t>(rows), [&](std::size_t n) {
    const int column = static_cast<int>(n) % 3;
    const int row = static_cast<int>(n) / 3;
    const double yaw = column * std::numbers::pi / 4;
    const Eigen::Vector3d eye = 0.7 * Eigen::Vector3d(std::sin(yaw), 0, std::cos(yaw));
    const Viewpoint viewpoint = {
        Lens::pinhole(kSide, kSide, kSide * 0.35 / reach_m),
        world_from_camera_looking_at(middle.cast<double>() + eye, middle.cast<double>())
            .inverse()
            .cast<float>()};
    paste(draw_picture(mesh, viewpoint, {.shading = row == 0 ? Shading::kColor : Shading::kClay}),
          column * kSide, row * kSide, sheet);
  });
  return sheet;
}

FaceReport report_of_scan(const FaceJob& job, const FaceScan& scan) {
  FaceReport report = {.output = job.output,
                       .preview = job.preview,
                       .frames = scan.poses.size(),
                       .faces = scan.face_count,
                       .size_m = bounding_box(scan.mesh.positions).sizes(),
                       .landmarks = scan.landmarks,
                       .has_color = scan.mesh.has_appearance()};
  for (const std::optional<Eigen::Isometry3f>& pose : scan.poses) {
    if (!pose) continue;
    if (report.used_frames++ == 0) report.distance_m = (*pose * scan.landmarks.nose_tip).norm();
    for (const std::optional<Eigen::Isometry3f>& other : scan.poses) {
      const Eigen::AngleAxisf turn(pose->linear().transpose() * other.value_or(*pose).linear());
      report.turn_deg = std::max(report.turn_deg, turn.angle() * 180 / std::numbers::pi_v<float>);
    }
  }
  return report;
}

/// What `work` gives. Its refusal begins with `where`.
template <typename Work>
auto about(const std::string& where, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError("{}: {}", where, error.what());
  }
}

}  // namespace

Model read_face_wearer(const std::filesystem::path& path, const ModelReadOptions& options,
                       std::vector<std::string>& warnings) {
  Model model;
  if (path.empty()) {
    const std::shared_ptr<const Character> builtin = builtin_character();
    model = model_of(builtin->mesh);
    model.weights = builtin->weights;
    model.rig = {builtin->skeleton, builtin->joint_from_mesh, builtin->clips};
  } else {
    model = read_model(path, warnings, options);
  }
  split_seams(model);
  return model;
}

FaceReport write_face(const FaceJob& job, FunctionRef<FaceFootage()> film, Executor& executor,
                      Progress& progress) {
  InputGuard guard;
  std::vector<std::string> warnings;
  std::optional<Model> wearer;
  if (job.avatar) wearer = read_face_wearer(*job.avatar, guard.watching({}), warnings);
  guard.check(job.output);
  guard.check(job.preview);
  ModelWriter writer(job.output, 1, {.guard = guard.output_guard()});
  std::optional<OutputFile> preview;
  if (!job.preview.empty()) preview.emplace(job.preview);

  const FaceFootage footage = film();
  const Stopwatch stopwatch;
  const FaceScan scan = about(footage.name, [&] {
    return scan_face(footage.camera, footage.frames, job.scan, executor, progress);
  });
  FaceReport report = report_of_scan(job, scan);
  Model model;
  Mesh shown = scan.mesh;
  if (wearer) {
    if (!report.has_color)
      progress.warn("the frames have no colour, so the face is plain skin, without eyes or lips");
    const Mesh at_rest = mesh_of(*wearer, warnings);
    GraftedFace grafted =
        about(job.avatar->string(), [&] { return graft_face(scan, *std::move(wearer), at_rest); });
    report.work_ms = stopwatch.elapsed_ms();
    report.head_joint = grafted.head_joint;
    report.scale = grafted.world_from_face.linear().col(0).norm();
    model = std::move(grafted.character);
    if (preview) shown = mesh_of(model, warnings);
    const Eigen::Affine3f face_from_world = grafted.world_from_face.inverse();
    for (Eigen::Vector3f& point : shown.positions) point = face_from_world * point;
  } else {
    report.work_ms = stopwatch.elapsed_ms();
    model = model_of(scan.mesh, 95);
  }
  for (const std::string& warning : warnings) progress.warn(warning);
  for (const std::string& lack : writer.add_frame(std::move(model), 0, 0))
    progress.warn(fmt::format("{} cannot hold {}.", job.output.string(), lack));
  if (preview)
    preview->write(encode_png(draw_face_preview(shown, wearer ? 0.16F : 0.115F, executor)));
  OutputBatch outputs;
  writer.commit();
  if (preview) preview->commit();
  outputs.commit();
  return report;
}

}  // namespace telemesh
