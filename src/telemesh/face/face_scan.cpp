#include "telemesh/face/face_scan.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
#include "telemesh/face/face_search.h"
#include "telemesh/face/face_smoothing.h"
#include "telemesh/face/face_texture.h"
#include "telemesh/face/greedy_projection.h"
#include "telemesh/face/plain_face.h"

namespace telemesh {
namespace {

InputError no_face_error(const Camera& camera, std::optional<float> head_m) {
  const float farthest_m = farthest_face_m(camera);
  const std::string place =
      fmt::format("about {:.1f} m from the camera", std::min(0.8F, farthest_m));
  if (!head_m) {
    return InputError(
        "no face was found.\nSit {}, look into it, and keep your whole head in the picture.",
        place);
  }
  if (*head_m > farthest_m) {
    return InputError(
        "no face was found within {:.1f} m, which is as far as this camera scans one. What may be "
        "a head is {:.1f} m away.\n"
        "Come closer, to {}.",
        farthest_m, *head_m, place);
  }
  return InputError(
      "no face was found. If the shape {:.1f} m away is a head, it is in profile, covered or in "
      "the dark.\nLook straight "
      "into the camera in even light, keep hands and hair off your face, and turn only slowly and "
      "slightly.",
      *head_m);
}

/// The first frame that shows the wanted face, and what else it shows.
std::pair<std::size_t, FaceSearch> first_sighting(const Camera& camera,
                                                  std::span<const CameraFrame> frames,
                                                  std::size_t face) {
  std::optional<float> head_m;
  std::size_t most_faces = 0;
  for (std::size_t f = 0; f < frames.size(); ++f) {
    FaceSearch search = search_faces(camera, frames[f]);
    if (search.faces.size() > face) return {f, std::move(search)};
    most_faces = std::max(most_faces, search.faces.size());
    if (search.other_head_m && (!head_m || *search.other_head_m < *head_m))
      head_m = search.other_head_m;
  }
  if (most_faces == 0) throw no_face_error(camera, head_m);
  throw InputError(
      "there is no face {}: the camera sees only {}.\nFaces count from 1, the nearest.", face + 1,
      most_faces);
}

/// The face in each frame from `first` on, each found near where it last was.
std::vector<FaceView> follow_face(const Camera& camera, std::span<const CameraFrame> frames,
                                  std::size_t first, Eigen::Isometry3f pose) {
  constexpr float kLeastFacing = 0.57F;  // 55 degrees
  std::vector<FaceView> views = {FaceView(camera, frames[first], {pose})};
  for (const CameraFrame& frame : frames.subspan(first + 1)) {
    if (frame.depth.empty()) continue;
    const MeasuredDepth depth(camera, frame.depth);
    for (const auto& [reach_m, proof] : {std::pair(0.03F, FaceProof::kExpected),
                                         {0.015F, FaceProof::kOval},
                                         {0.12F, FaceProof::kExpected}}) {
      const std::optional<DepthFit> fit =
          fit_plain_face(depth, pose * ordinary_nose_tip(), pose.linear().col(1), reach_m, proof);
      if (!fit || facing_cosine(fit->camera_from_face) < kLeastFacing) continue;
      pose = fit->camera_from_face;
      views.emplace_back(camera, frame, *fit);
      break;
    }
  }
  return views;
}

/// Aligns the views to the most frontal one, and then to their own mean. Those that do not fit,
/// as in a grimace or behind a hand, are dropped.
FaceRelief align_views(const Camera& camera, std::vector<FaceView>& views, Executor& executor) {
  const auto frontal = std::ranges::max_element(
      views, {}, [](const FaceView& view) { return facing_cosine(view.fit.camera_from_face); });
  FaceRelief relief = fuse_views({&*frontal, 1}, executor);
  for (int round = 0; round < 2; ++round) {
    const std::vector<SurfaceSample> samples = samples_of(relief);
    std::vector<float> errors(views.size());
    executor.for_each(views.size(), [&](std::size_t v) {
      DepthFit& fit = views[v].fit;
      fit = align_to_depth(samples, {camera, views[v].frame->depth}, fit.camera_from_face, 10);
      errors[v] = fit.error_m;
    });
    const float most_m = 1.5F * median(errors) + 0.0015F;
    std::erase_if(views, [&](const FaceView& view) { return view.fit.error_m > most_m; });
    relief = fuse_views(views, executor);
  }
  const Eigen::Isometry3f old_from_new = own_frame_of(relief);
  for (FaceView& view : views) view.fit.camera_from_face = view.fit.camera_from_face * old_from_new;
  return fuse_views(views, executor);
}

Mesh mesh_within(const FaceOutline& outline, const Image<float>& radii) {
  ChartDisc disc(outline, 64);
  Mesh mesh;
  mesh.triangles = std::move(disc.triangles);
  for (const Eigen::Vector2f& place : disc.places)
    mesh.positions.emplace_back(sample_chart(radii, place) * chart_direction(place));
  return mesh;
}

void wrap_in_chart(ColorImage texture, Mesh& mesh) {
  mesh.materials = {
      {"face", {255, 255, 255}, std::make_shared<const ColorImage>(std::move(texture))}};
  const auto uv = [&](std::uint32_t v) { return chart_uv(chart_place(mesh.positions[v])); };
  for (const auto& [a, b, c] : mesh.triangles) mesh.uvs.push_back({uv(a), uv(b), uv(c)});
}

}  // namespace

FaceScan scan_face(const Camera& camera, std::span<const CameraFrame> frames,
                   const FaceScanOptions& options, Executor& executor, Progress& progress) {
  const auto [first, search] = first_sighting(camera, frames, options.face);
  const Eigen::Isometry3f& found = search.faces[options.face];
  if (search.faces.size() > 1) {
    progress.note(
        fmt::format("There are {} faces, and face {} is taken, {:.2f} m away. They count "
                    "from the nearest; choose with --face.",
                    search.faces.size(), options.face + 1, (found * ordinary_nose_tip()).norm()));
  }
  std::vector<FaceView> views = follow_face(camera, frames, first, found);
  const FaceRelief relief = align_views(camera, views, executor);

  FaceScan scan;
  scan.face_count = search.faces.size();
  scan.poses.resize(frames.size());
  std::vector<float> distances;
  for (const FaceView& view : views) {
    scan.poses[static_cast<std::size_t>(view.frame - frames.data())] = view.fit.camera_from_face;
    distances.push_back((view.fit.camera_from_face * ordinary_nose_tip()).z());
  }
  // Short of the ears and the hair. The chin is cut below.
  const FaceOutline seen = seen_outline(relief).within(FaceOutline::oval(1.35F, 0.92F, 1.1F));
  scan.radii =
      fill_and_smooth(relief, seen, median(distances) / static_cast<float>(camera.depth.fx));
  const std::optional<FaceLandmarks> landmarks = find_landmarks(mesh_within(seen, scan.radii));
  if (!landmarks) throw no_face_error(camera, found.translation().z());
  scan.landmarks = *landmarks;
  scan.outline = seen.within(FaceOutline::oval(1.35F, 0.92F, landmarks->reach_down()));
  scan.mesh = mesh_within(scan.outline, scan.radii);

  ColorImage texture = paint_face(camera, views, scan.mesh, executor);
  if (options.is_greedy) {
    scan.mesh.triangles = triangulate_greedily(scan.mesh.positions, vertex_normals(scan.mesh));
    remove_unused_vertices(scan.mesh);
  }
  if (!texture.empty()) wrap_in_chart(std::move(texture), scan.mesh);
  return scan;
}

}  // namespace telemesh
