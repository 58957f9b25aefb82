#include "telemesh/tracking/body_fit.h"

#include <Eigen/Cholesky>
#include <numbers>

namespace telemesh {
namespace {

/// Pills miss real flesh by about this much, alike over patches of about this size. So that is what
/// one independent measurement is, however many points fall on it.
constexpr float kFleshErrorM = 0.012F;
constexpr float kPatchM2 = 0.01F;
constexpr float kWeightOfArea = 1 / (kPatchM2 * kFleshErrorM * kFleshErrorM);
constexpr float kLastReachM = 0.03F;
/// Flesh gives way, and pills are too round.
constexpr float kAllowedOverlap = 0.35F;
/// How far an angle strays from where its motion leads, in one frame.
constexpr float kSurpriseRad = 0.15F;

/// Cauchy's loss, and the weight that minimises it by least squares.
float robust_loss(float error_m, float reach_m) {
  return reach_m * reach_m * std::log1p(error_m * error_m / (reach_m * reach_m));
}
float robust_weight(float error_m, float reach_m) {
  return 1 / (1 + error_m * error_m / (reach_m * reach_m));
}

/// Of the side that one camera sees.
float pill_area_m2(const Eigen::Vector4f& from, const Eigen::Vector4f& to) {
  return (from.w() + to.w()) * std::numbers::pi_v<float> / 2 * (to - from).head<3>().norm();
}

}  // namespace

/// The normal equations. Each error is first put in terms of the balls, of which it touches few.
class BodyFitter::Equations {
 public:
  using Row = Eigen::Matrix<float, 8, 1>;

  /// With `wants_rates` false, only the score is made.
  void gather(const BodyCloud& cloud, const DepthEvidence& evidence, const BodyModel& body,
              float reach_m, bool wants_rates) {
    balls_ = body.balls();
    wants_rates_ = wants_rates;
    score = {};
    if (wants_rates) {
      body.find_rates(rates_);
      weighted_.setZero();
      slope_.setZero();
      for (auto& block : blocks_) block.setZero();
    }
    add_points(cloud, reach_m);
    add_empty_space(cloud, evidence);
    add_collisions();
    if (wants_rates) reduce();
    add_usual_posture(body.posture);
  }

  void add_expected_posture(const Posture& posture, const Posture& expected) {
    const Eigen::Vector3f turn = turn_of(posture.orientation * expected.orientation.conjugate());
    for (int axis = 0; axis < 3; ++axis) lean(3 + axis, turn[axis], kSurpriseRad);
    for (int unknown = 6; const auto [bone, axis] : free_angles()) {
      const float spread =
          std::min(kSurpriseRad * (0.3F + range_of(bone).usual[axis] * 2), 2 * kSurpriseRad);
      lean(unknown++, posture.angles[bone][axis] - expected.angles[bone][axis], spread);
    }
  }

  /// The usual proportions weigh as much against the mean of all frames as against one, since the
  /// frames' errors are much alike.
  void add_build(const Build& build, const BuildMemory& memory) {
    const BuildMemory::Vector now = build.cast<double>();
    const double count = memory.frames + 1;
    normal.bottomRightCorner<kBuildSize, kBuildSize>() +=
        count * build_precision() + memory.precision;
    gradient.tail<kBuildSize>() +=
        count * build_precision() * unusual_part(build) + memory.precision * now - memory.pull;
  }

  static BuildMemory::Vector unusual_part(const Build& build) {
    return (build - build_for_height(Physique().height_m())).cast<double>();
  }

  void step(bool changes_build, BodyModel& body) {
    constexpr double kHeld = 1e8;
    // No unknown moves far in one step on little evidence.
    normal.diagonal().head<3>().array() += 1 / (0.1 * 0.1);
    normal.diagonal().segment<kPostureSize - 3>(3).array() += 1 / (0.4 * 0.4);
    for (int unknown = 6; const auto [bone, axis] : free_angles()) {
      const float angle = body.posture.angles[bone][axis];
      if (gradient[unknown] > 0 ? angle <= range_of(bone).least[axis]
                                : angle >= range_of(bone).most[axis])
        normal(unknown, unknown) += kHeld;
      ++unknown;
    }
    const int size = changes_build ? kUnknownCount : kPostureSize;
    const Eigen::VectorXf change =
        solver.compute(normal.topLeftCorner(size, size)).solve(-gradient.head(size)).cast<float>();
    if (!change.allFinite()) return;
    Posture& posture = body.posture;
    posture.position += change.head<3>();
    posture.orientation = (rotation_by(change.segment<3>(3)) * posture.orientation).normalized();
    for (int unknown = 6; const auto [bone, axis] : free_angles())
      posture.angles[bone][axis] += change[unknown++];
    posture.keep_within_limits();
    if (changes_build) body.build = humanly_possible(body.build + change.tail<kBuildSize>());
  }

  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(kUnknownCount, kUnknownCount);
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(kUnknownCount);
  Eigen::LLT<Eigen::MatrixXd> solver;
  FitScore score;

 private:
  /// How an error changes with a pill's two balls, given how it does with the ball between them.
  static Row row_of(float along, const Eigen::Vector3f& by_center, float by_radius) {
    const Eigen::Vector4f rate(by_center.x(), by_center.y(), by_center.z(), by_radius);
    return (Row() << (1 - along) * rate, along * rate).finished();
  }

  void add_row(int index, const Row& row, float error, float weight) {
    const Pill& pill = body_pills()[index];
    const Row scaled = weight * row;
    blocks_[index].noalias() += scaled * row.transpose();
    slope_.col(pill.from) += error * scaled.head<4>();
    slope_.col(pill.to) += error * scaled.tail<4>();
  }

  void add_points(const BodyCloud& cloud, float reach_m) {
    matches_.match(cloud, balls_);
    const float weight = cloud.area_m2 * kWeightOfArea;
    std::array<float, kPillCount> seen_m2{};
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const int index = matches_.pills[i];
      const Pill& pill = body_pills()[index];
      const PillFoot foot(balls_.col(pill.from), balls_.col(pill.to), cloud.point(i));
      const Eigen::Vector3f offset = cloud.point(i) - foot.ball.head<3>();
      const float distance_m = std::max(offset.norm(), 1e-6F);
      Eigen::Vector3f outward = offset / distance_m;
      // A point at the pill's far side belongs on the side that faces its own way.
      if (outward.dot(cloud.normal(i)) < -0.2F && distance_m < 2 * foot.ball.w())
        outward = cloud.normal(i);
      const float error_m = outward.dot(offset) - foot.ball.w();
      if (wants_rates_) {
        add_row(index, row_of(foot.along, -outward, -1), error_m,
                weight * robust_weight(error_m, reach_m));
        continue;
      }
      score.error += weight * robust_loss(error_m, reach_m);
      if (error_m > 2 * kLastReachM) score.stray_m2 += cloud.area_m2;
      if (std::abs(error_m) > kLastReachM) continue;
      score.explained += 1 / static_cast<float>(cloud.size());
      seen_m2[index] += cloud.area_m2;
    }
    if (wants_rates_) return;
    std::array<float, kBoneCount> whole_m2{};
    for (int index = 0; const Pill& pill : body_pills()) {
      score.support[index_of(pill.bone)] += seen_m2[index++];
      whole_m2[index_of(pill.bone)] += pill_area_m2(balls_.col(pill.from), balls_.col(pill.to)) /
                                       (pill.part == BodyPart::kTrunk ? 2 : 1);
    }
    for (std::size_t bone = 0; bone < kBoneCount; ++bone)
      score.support[bone] = std::min(score.support[bone] / whole_m2[bone], 1.0F);
  }

  void add_empty_space(const BodyCloud& cloud, const DepthEvidence& evidence) {
    constexpr float kReachM = 0.06F;
    constexpr std::array<float, 2> kPlaces = {0.45F, 0.95F};
    for (int index = 0; index < kPillCount; ++index) {
      const Pill& pill = body_pills()[index];
      const float weight =
          kWeightOfArea * pill_area_m2(balls_.col(pill.from), balls_.col(pill.to)) / kPlaces.size();
      for (const float along : kPlaces) {
        const Eigen::Vector4f ball =
            (1 - along) * balls_.col(pill.from) + along * balls_.col(pill.to);
        if (!evidence.is_empty(ball.head<3>())) continue;
        const Eigen::Vector3f away = ball.head<3>() - cloud.nearest_to(ball.head<3>());
        const float error_m = away.norm();
        if (error_m < 0.01F) continue;
        score.error += weight * robust_loss(error_m, kReachM);
        if (error_m > kLastReachM) {
          score.exposed += 1.0F / (kPillCount * kPlaces.size());
          score.support[index_of(pill.bone)] /= 2;
        }
        if (wants_rates_)
          add_row(index, row_of(along, away / error_m, 0), error_m,
                  weight * robust_weight(error_m, kReachM));
      }
    }
  }

  void add_collisions() {
    constexpr float kWeight = 0.5F * kPatchM2 * kWeightOfArea;
    for (const auto& [a, b] : colliding_pills()) {
      const Pill& limb = body_pills()[a];
      const Pill& other = body_pills()[b];
      for (const float along : {0.15F, 0.85F}) {
        const Eigen::Vector4f ball =
            (1 - along) * balls_.col(limb.from) + along * balls_.col(limb.to);
        const PillFoot foot(balls_.col(other.from), balls_.col(other.to), ball.head<3>());
        const Eigen::Vector3f apart = (ball - foot.ball).head<3>();
        const float depth_m = (1 - kAllowedOverlap) * (ball.w() + foot.ball.w()) - apart.norm();
        if (depth_m <= 0) continue;
        score.error += kWeight * depth_m * depth_m;
        if (!wants_rates_) continue;
        const std::array<std::pair<int, float>, 4> shares = {{{limb.from, along - 1},
                                                              {limb.to, -along},
                                                              {other.from, 1 - foot.along},
                                                              {other.to, foot.along}}};
        const Eigen::Vector3f outward = apart.normalized();
        Eigen::Matrix<float, kUnknownCount, 1> row = Eigen::Matrix<float, kUnknownCount, 1>::Zero();
        for (const auto& [index, share] : shares)
          row += rates_.middleCols<3>(4 * Eigen::Index{index}).lazyProduct(share * outward);
        for (const auto& [index, share] : shares) {
          weighted_.middleCols<3>(4 * Eigen::Index{index}) +=
              row.lazyProduct(kWeight * share * outward.transpose());
          slope_.col(index).head<3>() += kWeight * depth_m * share * outward;
        }
      }
    }
  }

  void reduce() {
    for (int index = 0; const Pill& pill : body_pills()) {
      const std::array<Eigen::Index, 2> columns = {4 * Eigen::Index{pill.from},
                                                   4 * Eigen::Index{pill.to}};
      for (Eigen::Index to = 0; to < 2; ++to) {
        for (Eigen::Index from = 0; from < 2; ++from) {
          weighted_.middleCols<4>(columns[to]) +=
              rates_.middleCols<4>(columns[from])
                  .lazyProduct(blocks_[index].block<4, 4>(4 * from, 4 * to));
        }
      }
      ++index;
    }
    product_.noalias() = weighted_ * rates_.transpose();
    normal = product_.cast<double>();
    gradient = (rates_ * slope_.reshaped()).cast<double>();
  }

  void lean(int unknown, float off, float spread) {
    normal(unknown, unknown) += 1 / (spread * spread);
    gradient[unknown] += off / (spread * spread);
  }

  void add_usual_posture(const Posture& posture) {
    for (int unknown = 6; const auto [bone, axis] : free_angles()) {
      const float spread = range_of(bone).usual[axis];
      score.error += std::pow(posture.angles[bone][axis] / spread, 2.0F);
      if (wants_rates_) lean(unknown++, posture.angles[bone][axis], spread);
    }
  }

  bool wants_rates_ = false;
  Balls balls_;
  PillMatches matches_;
  BallRates rates_;
  /// In terms of the balls: each pill's part of the normal matrix, and the gradient.
  std::array<Eigen::Matrix<float, 8, 8>, kPillCount> blocks_;
  Balls slope_;
  /// The rates times that matrix.
  BallRates weighted_;
  Eigen::MatrixXf product_;
};

BodyFitter::BodyFitter() : equations_(std::make_unique<Equations>()) {}
BodyFitter::~BodyFitter() = default;

void BodyFitter::fit(const BodyCloud& cloud, const DepthEvidence& evidence,
                     const FitOptions& options, BodyModel& body) {
  constexpr std::size_t kPointsOfEarlySteps = 900;
  const BodyCloud few = cloud.thinned(kPointsOfEarlySteps);
  for (int step = 0; step < options.steps; ++step) {
    const float progress = static_cast<float>(step + 1) / static_cast<float>(options.steps);
    const float reach_m =
        options.first_reach_m * std::pow(kLastReachM / options.first_reach_m, progress);
    equations_->gather(step + 2 < options.steps ? few : cloud, evidence, body, reach_m, true);
    if (options.expected != nullptr)
      equations_->add_expected_posture(body.posture, *options.expected);
    if (options.memory != nullptr) equations_->add_build(body.build, *options.memory);
    equations_->step(options.memory != nullptr, body);
  }
}

FitScore BodyFitter::score(const BodyCloud& cloud, const DepthEvidence& evidence,
                           const BodyModel& body) {
  equations_->gather(cloud, evidence, body, kLastReachM, false);
  const BuildMemory::Vector unusual = Equations::unusual_part(body.build);
  equations_->score.error += static_cast<float>(unusual.dot(build_precision() * unusual));
  return equations_->score;
}

void BodyFitter::remember(const BodyCloud& cloud, const DepthEvidence& evidence,
                          const BodyModel& body, BuildMemory& memory) {
  equations_->gather(cloud, evidence, body, kLastReachM, true);
  Eigen::MatrixXd& normal = equations_->normal;
  normal.diagonal().head<kPostureSize>().array() += 1;
  // The Schur complement leaves the posture free.
  const Eigen::MatrixXd mixed = normal.topRightCorner(kPostureSize, kBuildSize);
  const Eigen::MatrixXd follows =
      equations_->solver.compute(normal.topLeftCorner(kPostureSize, kPostureSize))
          .solve(mixed)
          .transpose();
  const Eigen::MatrixXd precision =
      normal.bottomRightCorner(kBuildSize, kBuildSize) - follows * mixed;
  const Eigen::VectorXd slope =
      equations_->gradient.tail(kBuildSize) - follows * equations_->gradient.head(kPostureSize);
  if (!precision.allFinite()) return;
  memory.precision += precision;
  memory.pull += precision * body.build.cast<double>() - slope;
  ++memory.frames;
}

}  // namespace telemesh
