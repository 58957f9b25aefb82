#include "telemesh/calibration/person_guess.h"

#include <Eigen/Eigenvalues>

#include "telemesh/calibration/joint_refinement.h"
#include "telemesh/calibration/pair_search.h"
#include "telemesh/calibration/person_frames.h"
#include "telemesh/calibration/repair.h"
#include "telemesh/core/disjoint_sets.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

constexpr std::size_t kPersonInstants = 16;

/// A way in which one camera may stand to another.
struct CameraLink {
  std::size_t first;
  std::size_t second;
  Eigen::Isometry3d second_from_first;
};

std::vector<CameraLink> search_links(std::span<const Camera> cameras, std::span<const Scans> scans,
                                     std::span<const Stance> stances, Executor& executor) {
  const std::size_t count = cameras.size();
  std::vector<std::vector<Eigen::Isometry3d>> found(count * count);
  executor.for_each(found.size(), [&](std::size_t i) {
    const std::size_t a = i / count;
    const std::size_t b = i % count;
    if (a >= b) return;
    std::optional<Eigen::Isometry3d> hint;
    if (cameras[a].world_from_depth && cameras[b].world_from_depth) {
      hint = cameras[b].depth_from_world() * *cameras[a].world_from_depth;
    }
    found[i] = search_pair(scans[a], stances[a], scans[b], stances[b], hint);
  });
  std::vector<CameraLink> links;
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const Eigen::Isometry3d& pose : found[i]) links.push_back({i / count, i % count, pose});
  }
  return links;
}

/// Joins groups of cameras, the surest first. A link is judged by all cameras on both its sides, so
/// that a back which looks like a front is overruled by the others. Cameras that no link reaches
/// stay as they are.
void join_cameras(std::span<const CameraLink> links, std::span<const Scans> scans,
                  std::vector<Eigen::Isometry3d>& poses, Executor& executor) {
  DisjointSets groups(poses.size());
  for (std::size_t joins = 1; joins < poses.size(); ++joins) {
    std::vector<std::vector<std::size_t>> members(poses.size());
    std::vector<std::uint32_t> group_of;
    for (std::uint32_t k = 0; k < poses.size(); ++k) {
      members[group_of.emplace_back(groups.find(k))].push_back(k);
    }
    const auto motion_for = [&](const CameraLink& link) {
      return poses[link.second] * link.second_from_first * poses[link.first].inverse();
    };
    std::vector<std::optional<double>> scores(links.size());
    executor.for_each(links.size(), [&](std::size_t i) {
      if (group_of[links[i].first] == group_of[links[i].second]) return;
      const Eigen::Isometry3d motion = motion_for(links[i]);
      double sum = 0;
      double pairs = 0;
      for (const std::size_t a : members[group_of[links[i].first]]) {
        for (const std::size_t b : members[group_of[links[i].second]]) {
          sum += agreement_of({scans[a], scans[b], motion * poses[a], poses[b]});
          ++pairs;
        }
      }
      scores[i] = sum / std::sqrt(pairs);
    });
    const auto best = std::ranges::max_element(scores);
    if (best == scores.end() || !*best) return;
    const CameraLink& link = links[static_cast<std::size_t>(best - scores.begin())];
    const Eigen::Isometry3d motion = motion_for(link);
    for (const std::size_t k : members[group_of[link.first]]) poses[k] = motion * poses[k];
    groups.join(group_of[link.first], group_of[link.second]);
  }
}

/// Without a floor: people lean, but cameras are mounted with one axis of their image level.
Eigen::Vector3d up_without_floor(std::span<const Stance> stances,
                                 std::span<const Eigen::Isometry3d> poses) {
  Eigen::Vector3d body_up = Eigen::Vector3d::Zero();
  Eigen::Matrix3d level = Eigen::Matrix3d::Zero();
  for (std::size_t k = 0; k < poses.size(); ++k) {
    const Eigen::Vector3d own_up = stances[k].upright_from_depth.linear().row(1);
    body_up += (stances[k].is_up_sure ? 10 : 1) * (poses[k].linear() * own_up);
    const Eigen::Vector3d across = poses[k].linear().col(stances[k].is_up_sure ? 0 : 1);
    level += across * across.transpose();
  }
  body_up.normalize();
  constexpr double kBodyWeight = 0.1;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Vector3d up =
      solver.computeDirect(level - kBodyWeight * body_up * body_up.transpose())
          .eigenvectors()
          .col(0);
  return up.dot(body_up) < 0 ? Eigen::Vector3d(-up) : up;
}

/// Into the world that guess_from_person() promises. Without a floor, the soles stand in for it.
Eigen::Isometry3d stage_from_joined(std::span<const Scans> scans, std::span<const Stance> stances,
                                    const RefinedPoses& joined) {
  const std::span<const Eigen::Isometry3d> poses = joined.world_from_depth;
  const Eigen::Vector3d center = subject_center(scans, poses);
  const Eigen::Vector3d up =
      joined.floor ? joined.floor->normal().cast<double>() : up_without_floor(stances, poses);
  float height_m = joined.floor ? joined.floor->signedDistance(center.cast<float>()) : 0;
  for (std::size_t k = 0; k < poses.size() && !joined.floor; ++k) {
    const Eigen::Isometry3d local = poses[k].inverse();
    const Plane waist((local.linear() * up).cast<float>(), (local * center).cast<float>());
    height_m = std::max(height_m, -lowest_above(scans[k], waist));
  }
  const Eigen::Isometry3d upright = upright_from(up, center - height_m * up);
  const Eigen::Vector3d eye = upright * poses[0].translation();
  return Eigen::AngleAxisd(-std::atan2(eye.x(), eye.z()), Eigen::Vector3d::UnitY()) * upright;
}

}  // namespace

FirstGuess guess_from_person(const FrameSource& source, Executor& executor, Progress& progress) {
  if (source.cameras().size() < 2) {
    throw InputError("{} has one camera. Calibrating from a person needs at least two.",
                     source.name());
  }
  progress.advance("calibrating", 0, 3);
  FirstGuess guess = read_person_frames(source, kPersonInstants, executor);
  const std::vector<Scans> scans = scan_instants(guess.cameras, guess.instants, executor);
  for (std::size_t k = 0; k < scans.size(); ++k) {
    if (!is_blind(scans[k])) continue;
    throw InputError(
        "{}: {} has no depth of a person.\nHave someone stand where every camera sees them. In a "
        "furnished room, record the empty stage too.",
        source.name(), guess.cameras[k].name);
  }
  std::vector<Stance> stances(scans.size());
  executor.for_each(scans.size(),
                    [&](std::size_t k) { stances[k] = find_stance(guess, k, scans[k]); });
  std::vector<Eigen::Isometry3d> poses;
  std::vector<std::optional<FloorView>> floors;
  for (const Stance& stance : stances) {
    poses.push_back(stance.upright_from_depth);
    floors.push_back(stance.floor);
  }

  progress.advance("calibrating", 1, 3);
  join_cameras(search_links(guess.cameras, scans, stances, executor), scans, poses, executor);
  progress.advance("calibrating", 2, 3);
  const RefinedPoses joined = refine_jointly({scans, floors}, poses, executor);
  progress.advance("calibrating", 3, 3);

  const std::optional<KeptRig> kept =
      find_unmoved_cameras(guess.cameras, joined.world_from_depth, scans);
  const Eigen::Isometry3d world_from_joined =
      kept ? kept->earlier_from_found : stage_from_joined(scans, stances, joined);
  guess.world = kept ? GuessedWorld::kKept : GuessedWorld::kUpright;
  if (kept) guess.held = kept->unmoved;
  for (std::size_t k = 0; k < scans.size(); ++k) {
    if (std::ranges::count(guess.held, k) > 0) continue;
    guess.cameras[k].world_from_depth = world_from_joined * joined.world_from_depth[k];
  }
  return guess;
}

}  // namespace telemesh
