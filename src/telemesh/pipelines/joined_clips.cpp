#include "telemesh/pipelines/joined_clips.h"

#include <fmt/format.h>

#include "telemesh/animation/mannequin.h"
#include "telemesh/animation/retargeting.h"
#include "telemesh/motion_graph/even_frames.h"
#include "telemesh/motion_graph/pose_bending.h"
#include "telemesh/motion_graph/shared_floor.h"
#include "telemesh/pipelines/avatar_files.h"

namespace telemesh {

namespace {

/// In metres, with +Y up. Frames in which no pose can be found leave the source.
PersonMotion world_motion_of(SourceClip& source, Progress& progress) {
  if (source.motion) {
    PersonMotion own = *source.motion;
    own.motion = in_world_space(std::move(own.motion), own.space);
    own.bvh_scale /= std::exchange(own.space, {}).unit_m;
    return own;
  }
  if (!source.has_poses) {
    if (const double gap_s = bridge_joints(source.frames); gap_s > 0.25)
      progress.warn(fmt::format("{}: joints are missing for up to {:.1f} s, and are bridged.",
                                source.path.string(), gap_s));
    pose_from_points(source.frames);
    // What was bridged has served the pose, and is not compared.
    for (TrackedFrame& frame : source.frames) {
      for (TrackedBody& body : frame.bodies)
        std::ranges::replace(body.confidence, kBridgedConfidence, 0.0F);
    }
  }
  Performance performance = tracked_performance(source.path.string(), std::move(source.frames));
  PersonMotion own = performance.first_motion();
  source.frames = std::move(performance.frames);
  source.motion_start_us = source.frames[0].timestamp_us;
  return own;
}

bool is_same_build(const Skeleton& a, const Skeleton& b) {
  return std::ranges::equal(a.joints(), b.joints(), [](const Joint& x, const Joint& y) {
    return x.name == y.name && x.parent == y.parent &&
           x.rest.rotation.angularDistance(y.rest.rotation) < 0.01F &&
           (!x.parent || (x.rest.translation - y.rest.translation).norm() < 0.002F);
  });
}

void choose_skeleton(const PersonMotion& first, CutMaterial material, JoinedClips& joined) {
  const SourceClip& source = joined.sources[0];
  std::vector<TrackedFrame> measured = source.frames;
  if (source.motion) pose_from_points(measured);
  if (!measured.back().bodies.empty()) joined.physique = measured.back().bodies[0].physique;
  const bool is_own = material == CutMaterial::kMotion;
  joined.skeleton = is_own ? first.motion.skeleton : body_skeleton(joined.physique);
  joined.body = is_own ? *first.body : body_humanoid();
  if (is_own) joined.bvh_scale = first.bvh_scale;
}

/// Its poses at even instants, and their points.
void add_clip(std::size_t clip, const Clip& motion, CutMaterial material, JoinedClips& joined) {
  const SourceClip& source = joined.sources[clip];
  const double frame_time_s = joined.points.frame_time_s;
  const std::vector<Instant> instants = even_instants(source.frames, frame_time_s);
  std::vector<Pose> poses;
  for (const Instant& instant : instants) {
    const TrackedFrame& nearest = source.frames[instant.nearest];
    // There are no meshes between two frames.
    poses.push_back(
        material == CutMaterial::kMeshes
            ? skeleton_pose(body_skeleton(nearest.bodies[0].physique), nearest.bodies[0].pose)
            : sample_pose(motion, joined.skeleton,
                          static_cast<double>(instant.time_us - source.motion_start_us) / 1e6));
  }
  const Motion even{joined.skeleton, clip_from_poses("", poses, 1 / frame_time_s), poses.size(),
                    frame_time_s};
  const TablePointFinder finder(even, joined.body, {});
  const std::vector<PointFrame> seen = points_at(source.frames, instants);
  const int first_run = joined.points.frames.empty() ? 0 : joined.points.frames.back().run + 1;
  for (std::size_t i = 0; i < instants.size(); ++i) {
    const TrackedBody body = finder.at(i);
    PointFrame& frame = joined.points.frames.emplace_back(
        PointFrame{static_cast<int>(clip), source.frames[instants[i].nearest].number,
                   first_run + instants[i].run, body.points});
    for (std::size_t j = 0; j < kTableJointCount; ++j) frame.present[j] = body.confidence[j] > 0;
    if (!source.has_poses && !source.motion) frame.present &= seen[i].present;
    joined.poses.push_back(std::move(poses[i]));
    joined.source_frames.push_back(instants[i].nearest);
  }
}

/// Lifts the frames from `first` on to the floor of those before.
float lift_to_floor(std::size_t first, CutMaterial material, Executor& executor,
                    JoinedClips& joined) {
  // Captures on one stage differ by what the tracker errs, and their soles are right already.
  constexpr float kTrackerErrsM = 0.03F;
  if (first == 0) return 0;
  auto& [frame_time_s, frames] = joined.points;
  const auto own = frames.begin() + static_cast<std::ptrdiff_t>(first);
  const float lift_m = floor_lift_m({frame_time_s, {frames.begin(), own}},
                                    {frame_time_s, {own, frames.end()}}, executor);
  if (material == CutMaterial::kMeshes && std::abs(lift_m) < kTrackerErrsM) return 0;
  lift_frames({own, frames.end()}, lift_m);
  const PoseBender bender(joined.skeleton, joined.body);
  for (Pose& pose : std::span(joined.poses).subspan(first))
    pose = bender.moved(std::move(pose), Eigen::Isometry3f(Eigen::Translation3f(0, lift_m, 0)));
  return lift_m;
}

}  // namespace

JoinedClips join_clips(std::vector<SourceClip> sources, CutMaterial material, Executor& executor,
                       Progress& progress) {
  JoinedClips joined{std::move(sources)};
  std::vector<PersonMotion> motions;
  joined.points.frame_time_s = material == CutMaterial::kAvatar ? 1.0 / 30 : 0;
  for (SourceClip& source : joined.sources) {
    motions.push_back(world_motion_of(source, progress));
    joined.points.frame_time_s =
        std::max(joined.points.frame_time_s, motions.back().motion.frame_time_s);
  }
  choose_skeleton(motions[0], material, joined);

  for (std::size_t clip = 0; clip < motions.size(); ++clip) {
    const SourceClip& source = joined.sources[clip];
    Motion& motion = motions[clip].motion;
    if (material != CutMaterial::kMeshes && !is_same_build(motion.skeleton, joined.skeleton)) {
      const bool is_own = material == CutMaterial::kMotion;
      if (is_own)
        progress.note(source.path.string() + " is retargeted to the first clip's skeleton.");
      const Character wearer = is_own ? make_mannequin(joined.skeleton, joined.body)
                                      : bare_tracked_body(joined.physique);
      motion.clip = value_or_throw(retarget(motion, *motions[clip].body, wearer, joined.body),
                                   source.path.string());
    }
    const std::size_t first = joined.poses.size();
    add_clip(clip, motion.clip, material, joined);
    joined.joined_from_world.push_back(
        Eigen::Translation3f(0, lift_to_floor(first, material, executor, joined), 0) *
        source.level_from_world);
  }
  return joined;
}

}  // namespace telemesh
