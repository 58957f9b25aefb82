#include "telemesh/calibration/joint_refinement.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <numbers>

#include "telemesh/calibration/depth_matches.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

struct RefinementStage {
  MatchOptions matching;
  int most_steps;
};

constexpr std::array<RefinementStage, 4> kRefinementStages = {
    {{{0.1F, 1000}, 4}, {{0.05F, 1500}, 5}, {{0.03F, 4000}, 10}, {{0.02F, 20'000}, 20}}};
constexpr double kSettledStep = 5e-5;
// Real floors bend in a depth image, the more the further away. So all that a camera sees of the
// floor near the subject counts as 50 readings, good to 4 mm.
constexpr double kFloorWeight = 50 / (0.004 * 0.004);
constexpr double kFloorRadiusM = 2;
// It keeps what nothing else holds in place, as loosely as a metre or a radian.
constexpr double kWeakSpring = 1;
constexpr double kRigidSpring = 1e14;

/// The equations for the twists of all bodies: the cameras, and last the floor.
struct JointEquations {
  Eigen::MatrixXd stiffness;
  Eigen::MatrixXd true_stiffness;
  Eigen::VectorXd pull;

  explicit JointEquations(std::size_t bodies) {
    const auto size = static_cast<Eigen::Index>(6 * bodies);
    true_stiffness = stiffness = kWeakSpring * Eigen::MatrixXd::Identity(size, size);
    pull.setZero(size);
  }

  void link(std::size_t first, std::size_t second, const TwistEquations& pair) {
    const auto a = static_cast<Eigen::Index>(6 * first);
    const auto b = static_cast<Eigen::Index>(6 * second);
    const auto add = [&](Eigen::MatrixXd& matrix, const TwistMatrix& spring) {
      matrix.block<6, 6>(a, a) += spring;
      matrix.block<6, 6>(b, b) += spring;
      matrix.block<6, 6>(a, b) -= spring;
      matrix.block<6, 6>(b, a) -= spring;
    };
    add(stiffness, pair.stiffness);
    add(true_stiffness, pair.true_stiffness);
    pull.segment<6>(a) += pair.pull;
    pull.segment<6>(b) -= pair.pull;
  }

  void hold(std::size_t body) {
    for (std::size_t i = 6 * body; i < 6 * body + 6; ++i) {
      const auto at = static_cast<Eigen::Index>(i);
      stiffness(at, at) += kRigidSpring;
      true_stiffness(at, at) += kRigidSpring;
    }
  }
};

double cauchy_weight(double gap, double scale) { return 1 / (1 + gap * gap / (scale * scale)); }

TwistEquations floor_equations(const FloorView& view, const Eigen::Isometry3d& world_from_depth,
                               const Plane& floor, const Eigen::Vector3d& center, double scale_m) {
  const Eigen::Vector3d up = floor.normal().cast<double>();
  std::vector<Eigen::Vector3d> points;
  for (const Eigen::Vector3f& local : view.points) {
    const Eigen::Vector3d point = world_from_depth * local.cast<double>();
    if ((point - center).cross(up).norm() < kFloorRadiusM) points.push_back(point);
  }
  TwistEquations equations;
  const double weight = kFloorWeight / std::max(static_cast<double>(points.size()), 100.0);
  for (const Eigen::Vector3d& point : points) {
    const double gap_m = up.dot(point) + floor.offset();
    equations.add(point - center, up, gap_m, weight * cauchy_weight(gap_m, scale_m));
  }
  return equations;
}

TwistEquations tie_equations(const PointTie& tie, std::span<const Eigen::Isometry3d> poses,
                             const Eigen::Vector3d& center, double scale_m) {
  const Eigen::Vector3d point = poses[tie.cameras[0]] * tie.points[0];
  const Eigen::Vector3d gap = point - poses[tie.cameras[1]] * tie.points[1];
  const double weight =
      cauchy_weight(gap.norm(), std::max(scale_m, 2 * tie.sigma_m)) / (tie.sigma_m * tie.sigma_m);
  TwistEquations equations;
  for (int axis = 0; axis < 3; ++axis) {
    equations.add(point - center, Eigen::Vector3d::Unit(axis), gap[axis], weight);
  }
  return equations;
}

JointEquations gather_equations(const PoseEvidence& evidence, const RefinedPoses& state,
                                const Eigen::Vector3d& center, const MatchOptions& options,
                                Executor& executor) {
  const std::span<const Eigen::Isometry3d> poses = state.world_from_depth;
  const std::size_t count = poses.size();
  std::vector<TwistEquations> pairs(count * count);
  executor.for_each(pairs.size(), [&](std::size_t i) {
    const std::size_t a = i / count;
    const std::size_t b = i % count;
    if (a == b) return;
    pairs[i] =
        match_depth({evidence.scans[a], evidence.scans[b], poses[a], poses[b]}, center, options);
  });
  JointEquations equations(count + 1);
  for (std::size_t i = 0; i < pairs.size(); ++i) equations.link(i / count, i % count, pairs[i]);
  const double scale_m = options.reach_m / 4;
  for (std::size_t k = 0; k < evidence.floors.size(); ++k) {
    if (!evidence.floors[k]) continue;
    equations.link(k, count,
                   floor_equations(*evidence.floors[k], poses[k], *state.floor, center, scale_m));
  }
  for (const PointTie& tie : evidence.ties) {
    equations.link(tie.cameras[0], tie.cameras[1], tie_equations(tie, poses, center, scale_m));
  }
  for (const std::size_t camera : evidence.held) equations.hold(camera);
  return equations;
}

/// Returns the largest part of any twist.
double take_step(const JointEquations& equations, const Eigen::Vector3d& center,
                 RefinedPoses& state) {
  // Marquardt's damping keeps a few poor matches from throwing a camera far.
  Eigen::MatrixXd damped = equations.stiffness;
  damped.diagonal() *= 1.001;
  const Eigen::VectorXd twists = damped.ldlt().solve(equations.pull);
  for (std::size_t k = 0; k < state.world_from_depth.size(); ++k) {
    const Twist twist = twists.segment<6>(static_cast<Eigen::Index>(6 * k));
    state.world_from_depth[k] = motion_of(twist, center) * state.world_from_depth[k];
  }
  if (state.floor) {
    const Eigen::Isometry3f motion = motion_of(twists.tail<6>(), center).cast<float>();
    state.floor = Plane(motion.linear() * state.floor->normal(),
                        motion * state.floor->projection(center.cast<float>()));
  }
  return twists.cwiseAbs().maxCoeff();
}

/// A camera's slack is the median of those against each other camera, so that one loose camera does
/// not make all seem loose.
void measure_slack(const JointEquations& equations, RefinedPoses& state) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(equations.true_stiffness);
  const Eigen::MatrixXd spread =
      modes.eigenvectors() *
      modes.eigenvalues().cwiseMax(kWeakSpring).cwiseSqrt().cwiseInverse().asDiagonal();
  const auto count = static_cast<Eigen::Index>(state.world_from_depth.size());
  for (Eigen::Index a = 0; a < count; ++a) {
    std::vector<double> turns;
    std::vector<double> shifts;
    for (Eigen::Index b = 0; b < count; ++b) {
      if (a == b) continue;
      const Eigen::MatrixXd apart = spread.middleRows(6 * a, 6) - spread.middleRows(6 * b, 6);
      turns.push_back(apart.topRows(3).norm());
      shifts.push_back(apart.bottomRows(3).norm());
    }
    state.slack_deg.push_back(count > 1 ? quantile(turns, 0.49) * 180 / std::numbers::pi : 0);
    state.slack_m.push_back(count > 1 ? quantile(shifts, 0.49) : 0);
  }
}

RefinedPoses refine_in_stages(std::span<const RefinementStage> stages, const PoseEvidence& evidence,
                              std::vector<Eigen::Isometry3d> world_from_depth, Executor& executor) {
  const Eigen::Vector3d center = subject_center(evidence.scans, world_from_depth);
  RefinedPoses state{
      world_from_depth, common_floor(evidence.floors, world_from_depth, center), {}, {}};
  JointEquations equations(0);
  for (const RefinementStage& stage : stages) {
    for (int step = 0; step < stage.most_steps; ++step) {
      equations = gather_equations(evidence, state, center, stage.matching, executor);
      if (take_step(equations, center, state) < kSettledStep) break;
    }
  }
  for (const std::size_t k : evidence.held) state.world_from_depth[k] = world_from_depth[k];
  measure_slack(equations, state);
  return state;
}

}  // namespace

std::optional<Plane> common_floor(std::span<const std::optional<FloorView>> floors,
                                  std::span<const Eigen::Isometry3d> world_from_depth,
                                  const Eigen::Vector3d& center) {
  Eigen::Vector3f up = Eigen::Vector3f::Zero();
  std::vector<float> heights_m;
  for (std::size_t k = 0; k < floors.size(); ++k) {
    if (!floors[k]) continue;
    const Eigen::Isometry3f pose = world_from_depth[k].cast<float>();
    up += pose.linear() * floors[k]->plane.normal();
    heights_m.push_back(floors[k]->plane.signedDistance(pose.inverse() * center.cast<float>()));
  }
  if (heights_m.empty()) return std::nullopt;
  up.normalize();
  return Plane(up, Eigen::Vector3f(center.cast<float>() - median(heights_m) * up));
}

RefinedPoses refine_jointly(const PoseEvidence& evidence,
                            std::vector<Eigen::Isometry3d> world_from_depth, Executor& executor) {
  return refine_in_stages(kRefinementStages, evidence, std::move(world_from_depth), executor);
}

RefinedPoses refine_on_outlines(const PoseEvidence& evidence,
                                std::vector<Eigen::Isometry3d> world_from_depth,
                                Executor& executor) {
  RefinementStage stage = kRefinementStages.back();
  stage.matching.uses_outline = true;
  return refine_in_stages({&stage, 1}, evidence, std::move(world_from_depth), executor);
}

}  // namespace telemesh
