#include "pose_clip.h"

#include <numeric>

#include "telemesh/broadcast/mesh_broadcaster.h"
#include "telemesh/broadcast/performer_reader.h"
#include "telemesh/broadcast/skeleton_reader.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/tracking/tracker.h"

namespace telemesh::bench {
namespace {

constexpr std::size_t kErrorSamples = 1000;

void film_pose_clip(const StagedActs& staged, int most_frames, const std::filesystem::path& path) {
  const Eigen::Vector3f reach = staged.bounds.max().cwiseMax(-staged.bounds.min());
  const int frames =
      std::min(static_cast<int>(30 * staged.performers[0]->duration_s()) + 1, most_frames);
  const VirtualStudio studio({.frame_count = frames,
                              .ring_radius_m = std::max(2.5, 1.7 + std::max(reach.x(), reach.z())),
                              .with_color = false},
                             staged.performers, serial_executor());
  const Survey survey = survey_take(studio, {});
  Reconstructor reconstructor(studio.cameras(), survey, {}, serial_executor());
  const auto tracker =
      make_tracker(TrackingMethod::kFit, studio.cameras(), survey, serial_executor());
  MeshBroadcaster meshes(studio.cameras(), survey, {.with_color = false}, serial_executor());
  SkeletonEncoder skeletons;
  TmvWriter writer(path);
  FrameGroup group;
  for (const int number : studio.frame_numbers()) {
    studio.read(number, group);
    const MessageHeader header{.sender = 1, .number = number, .timestamp_us = group.timestamp_us};
    // The tracker works on the depth images, and needs a surface only to find someone.
    Reconstruction masked;
    const Reconstruction* shape = &masked;
    if (number % PoseClip::kFramesInCandidate == 0) {
      shape = &reconstructor.reconstruct(group);
      meshes.cut(*shape, group.views, number);
      meshes.encode(header, {Track::kMesh}, [&](const std::string& bytes) { writer.add(bytes); });
    } else {
      reconstructor.warm_up(group);
      for (const CameraFrame& view : group.views) masked.masks.push_back(&view.mask);
    }
    writer.add(skeletons.encode(tracker->track(group, *shape), header));
  }
  writer.commit();
}

}  // namespace

PoseClip::PoseClip(const Role& role, int most_frames, const std::filesystem::path& folder)
    : name(role.character.empty()
               ? "built-in"
               : role.character.stem().string() + "-" + role.motion.stem().string()) {
  Progress quiet;
  const StagedActs staged = stage_acts(std::array{cast_role(role, quiet)});
  performer_ = staged.performers[0];
  const std::filesystem::path path = folder / fmt::format("{}-{}.tmv", name, most_frames);
  if (!std::filesystem::exists(path)) film_pose_clip(staged, most_frames, path);

  const Recording recording(path);
  const RecordedPerformer& recorded = recording.performers()[0];
  SkeletonReader skeletons(recording, recorded);
  for (std::size_t i = 0; i < recorded.skeletons.size(); ++i) bodies.push_back(skeletons.decode(i));
  PerformerReader reader(recording, recorded, serial_executor());
  for (std::size_t i = 0; i < recorded.frames.size(); ++i) {
    const int number = recorded.frames[i].header.number;
    if (!bodies[number].empty())
      snapshots.try_emplace(number, reader.decode(i).frame(), bodies[number]);
  }

  Mesh whole;
  performer_->mesh_at(0, whole);
  outer_triangles_ = outer_surface(whole, serial_executor()).triangles;
}

Mesh PoseClip::truth(int frame) const {
  Mesh whole;
  performer_->mesh_at(frame / 30.0, whole);
  Mesh outer;
  outer.positions = std::move(whole.positions);
  outer.triangles = outer_triangles_;
  return outer;
}

TrueSurface::TrueSurface(const Mesh& truth)
    : index_(truth), samples_(sample_surface(truth, kErrorSamples)) {}

std::vector<float> TrueSurface::distances_mm(const Mesh& shown) const {
  std::vector<float> distances;
  const TriangleIndex shown_index(shown);
  for (const Eigen::Vector3f& point : samples_)
    distances.push_back(1000 * shown_index.distance(point));
  for (const Eigen::Vector3f& point : sample_surface(shown, kErrorSamples))
    distances.push_back(1000 * index_.distance(point));
  return distances;
}

float root_mean_square(std::span<const float> values) {
  const double squares = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  return static_cast<float>(std::sqrt(squares / static_cast<double>(values.size())));
}

}  // namespace telemesh::bench
