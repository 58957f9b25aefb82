#pragma once

#include <memory>
#include <optional>

#include "telemesh/tracking/body_matches.h"

namespace telemesh {

/// What earlier frames said of one person's build, each having been fitted with a posture of its
/// own.
struct BuildMemory {
  using Matrix = Eigen::Matrix<double, kBuildSize, kBuildSize>;
  using Vector = Eigen::Matrix<double, kBuildSize, 1>;

  /// The sum of their errors is x' * precision * x - 2 * pull' * x, and a constant.
  Matrix precision = Matrix::Zero();
  Vector pull = Vector::Zero();
  int frames = 0;
};

struct FitOptions {
  int steps = 6;
  /// How far off a point may be and still pull, at the first step. It narrows to the flesh's own
  /// roughness at the last.
  float first_reach_m = 0.08F;
  /// Null holds the build as it is.
  const BuildMemory* memory = nullptr;
  /// Where the motion so far leads, if anywhere.
  const Posture* expected = nullptr;
};

/// How well a body explains a cloud.
struct FitScore {
  /// Of all terms but the expected posture. Fits to one cloud can be compared by it.
  float error = 0;
  /// The share of the points that lie on the body, and of the body that is in empty space.
  float explained = 0;
  float exposed = 0;

  /// The area of the points that are well away from it.
  float stray_m2 = 0;
  /// For each bone, how well it is seen: from 0 to 1.
  std::array<float, kBoneCount> support{};
};

/// Fits a body to measured points by damped Gauss-Newton steps. Points pull their nearest pills,
/// empty space and other pills push them out, and posture and build lean towards the usual. Keeps
/// its memory.
class BodyFitter {
 public:
  BodyFitter();
  BodyFitter(const BodyFitter&) = delete;
  BodyFitter& operator=(const BodyFitter&) = delete;
  ~BodyFitter();

  /// The cloud must have a point.
  void fit(const BodyCloud& cloud, const DepthEvidence& evidence, const FitOptions& options,
           BodyModel& body);

  FitScore score(const BodyCloud& cloud, const DepthEvidence& evidence, const BodyModel& body);

  /// Adds what this frame says of the build.
  void remember(const BodyCloud& cloud, const DepthEvidence& evidence, const BodyModel& body,
                BuildMemory& memory);

 private:
  class Equations;
  std::unique_ptr<Equations> equations_;
};

}  // namespace telemesh
