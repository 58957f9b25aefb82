#pragma once

#include <algorithm>
#include <cmath>

namespace telemesh {

struct DetailOptions {
  double frames_per_second = 30;
  /// A rate this near to that changes nothing.
  double tolerance = 2;
  /// Of the factor, at each measure.
  double step = 0.1;
  /// An object within so many of its own diagonals has all its vertices while the factor is 0.
  double near = 3;
  double least_share = 0.03;
};

/// Each object's share of its vertices follows its distance, and one factor, which the frame rate
/// steers, scales them all (Zhang et al. 2013, section 7).
class DetailControl {
 public:
  explicit DetailControl(const DetailOptions& options = {}) : options_(options) {}

  void note_rate(double frames_per_second) {
    const double excess = frames_per_second - options_.frames_per_second;
    if (std::abs(excess) <= options_.tolerance) return;
    // The paper's even steps would overshoot where few vertices are left.
    const double step = options_.step * std::clamp(1 + factor_, 0.1, 1.0);
    factor_ = std::clamp(factor_ + (excess > 0 ? step : -step), -1.0, 1.0);
  }

  /// `distance` is from the viewpoint, in diagonals of the object.
  [[nodiscard]] double share_at(double distance) const {
    const double by_place = distance > options_.near ? options_.near / distance : 1;
    return std::max(by_place + factor_ * (factor_ >= 0 ? 1 - by_place : by_place),
                    options_.least_share);
  }

  /// From -1, the least of everything, to 1, all of everything.
  [[nodiscard]] double factor() const { return factor_; }

 private:
  DetailOptions options_;
  double factor_ = 0;
};

}  // namespace telemesh
