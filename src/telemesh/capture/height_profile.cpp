#include "telemesh/capture/height_profile.h"

#include "telemesh/capture/floor_under_movement.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/footage.h"

namespace telemesh {
namespace {

constexpr int kHeightBands = 48;
constexpr float kHeightBandM = 0.05F;
/// How far a body reaches from the middle of its moving outline.
constexpr float kBodyReachM = 1;
constexpr float kUsualSwayM = 0.04F;

/// The area of the points in each band of height.
Eigen::ArrayXf areas_by_height(std::span<const Eigen::Vector3f> points, const SeenFloor& floor) {
  Eigen::ArrayXf areas = Eigen::ArrayXf::Zero(kHeightBands);
  for (const Eigen::Vector3f& point : points) {
    const float at = floor.signedDistance(point) / kHeightBandM;
    if (!(at >= 0 && at < kHeightBands - 1)) continue;
    const int band = static_cast<int>(at);
    const float upper = at - static_cast<float>(band);
    areas[band] += (1 - upper) * point.z() * point.z();
    areas[band + 1] += upper * point.z() * point.z();
  }
  return areas;
}

/// Where a point is over the floor.
std::complex<float> place_on(const SeenFloor& floor, const Eigen::Vector3f& point) {
  const Eigen::Vector3f across = floor.normal().cross(Eigen::Vector3f::UnitZ()).normalized();
  return {across.dot(point), floor.normal().cross(across).dot(point)};
}

std::complex<float> median_place(const SeenFloor& floor, std::span<const Eigen::Vector3f> points) {
  std::vector<float> across;
  std::vector<float> along;
  for (const Eigen::Vector3f& point : points) {
    across.push_back(place_on(floor, point).real());
    along.push_back(place_on(floor, point).imag());
  }
  return {median(std::move(across)), median(std::move(along))};
}

/// For each pair of bands, the middle of the points around `body`. Not a number where there are
/// few.
Eigen::ArrayXcf middles_by_height(std::span<const Eigen::Vector3f> points, const SeenFloor& floor,
                                  std::complex<float> body) {
  Eigen::ArrayXcf sums = Eigen::ArrayXcf::Zero(kHeightBands / 2);
  Eigen::ArrayXf counts = Eigen::ArrayXf::Zero(kHeightBands / 2);
  const std::complex<float> of_x = place_on(floor, Eigen::Vector3f::UnitX());
  const std::complex<float> of_y = place_on(floor, Eigen::Vector3f::UnitY());
  const std::complex<float> of_z = place_on(floor, Eigen::Vector3f::UnitZ());
  for (const Eigen::Vector3f& point : points) {
    const float at = floor.signedDistance(point) / (2 * kHeightBandM);
    const std::complex<float> place = point.x() * of_x + point.y() * of_y + point.z() * of_z;
    if (!(at >= 1 && 2 * at < kHeightBands) || std::norm(place - body) > kBodyReachM * kBodyReachM)
      continue;
    sums[static_cast<int>(at)] += place;
    ++counts[static_cast<int>(at)];
  }
  return sums / (counts < 8).select(NAN, counts);
}

template <typename Matrix>
void remove_mean(Matrix& columns) {
  const auto known = (columns.colwise().squaredNorm().array() > 0).eval();
  const auto mean =
      (columns.rowwise().sum() / static_cast<float>(std::max<Eigen::Index>(known.count(), 1)))
          .eval();
  for (Eigen::Index i = 0; i < columns.cols(); ++i) {
    if (known[i]) columns.col(i) -= mean;
  }
}

}  // namespace

HeightProfiles height_profiles(const MovementTrace& trace) {
  const std::optional<SeenFloor> floor = floor_under_movement(trace);
  if (!floor) return {};
  const std::vector<std::int64_t>& times_us = trace.times_us();
  const std::int64_t period_us = frame_period_us(times_us);
  const std::int64_t reach_us = 2 * period_us;
  const Eigen::Index frames = std::ssize(times_us);
  HeightProfiles profiles{Eigen::MatrixXf::Zero(Eigen::Index{2} * kHeightBands, frames),
                          Eigen::MatrixXcf::Zero(kHeightBands / 2, frames)};
  for (Eigen::Index i = 0; i < frames; ++i) {
    const std::size_t from = nearest_time(times_us, times_us[i] - reach_us);
    const std::size_t to = nearest_time(times_us, times_us[i] + reach_us);
    if (std::abs(times_us[to] - times_us[from] - 2 * reach_us) > period_us / 2) continue;
    std::vector<Eigen::Vector3f> moving = trace.points_gone(to, from);
    const std::vector<Eigen::Vector3f> gone = trace.points_gone(from, to);
    const Eigen::ArrayXf gained = areas_by_height(moving, *floor).sqrt();
    const Eigen::ArrayXf lost = areas_by_height(gone, *floor).sqrt();
    profiles.outline.col(i) << (gained - lost).matrix(), (gained + lost).matrix();

    moving.insert(moving.end(), gone.begin(), gone.end());
    if (moving.empty()) continue;
    const std::complex<float> body = median_place(*floor, moving);
    const Eigen::ArrayXcf ways = middles_by_height(trace.points(to), *floor, body) -
                                 middles_by_height(trace.points(from), *floor, body);
    // A band's middle jumps where a limb enters it, so long ways count for less.
    profiles.sway.col(i) = ways.unaryExpr([](std::complex<float> way) {
      return std::isfinite(std::abs(way)) ? way / (std::abs(way) + kUsualSwayM)
                                          : std::complex<float>();
    });
  }
  remove_mean(profiles.outline);
  remove_mean(profiles.sway);
  return profiles;
}

}  // namespace telemesh
