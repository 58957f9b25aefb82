#include "telemesh/calibration/color_mapping.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

constexpr std::size_t kLeastCorrespondences = 20;
/// A turn, a shift, fx, fy, cx, cy, and then k1, k2 and k3.
constexpr int kPinholeUnknowns = 10;
constexpr int kMappingUnknowns = 13;
using MappingStep = Eigen::Vector<double, kMappingUnknowns>;
using MappingMatrix = Eigen::Matrix<double, kMappingUnknowns, kMappingUnknowns>;

void require_volume(std::span<const ColorCorrespondence> table) {
  if (table.size() < kLeastCorrespondences) {
    throw InputError("only {} points land in the colour image, and the fit needs {}.", table.size(),
                     kLeastCorrespondences);
  }
  Eigen::Vector3d mean = Eigen::Vector3d::Zero();
  for (const ColorCorrespondence& row : table) mean += row.point / table.size();
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const auto& row : table) scatter += (row.point - mean) * (row.point - mean).transpose();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Vector3d variances = solver.computeDirect(scatter).eigenvalues();
  if (!(variances[0] > 1e-4 * variances[2])) {
    throw InputError("the points lie in one plane. Sample the mapping at several depths.");
  }
}

ColorMapping linear_mapping(std::span<const ColorCorrespondence> table, int width, int height) {
  // The two cameras look about the same way, so the projection's entry (2, 2) can be 1.
  MappingMatrix normal = 1e-12 * MappingMatrix::Identity();
  MappingStep right = MappingStep::Zero();
  for (const auto& [point, pixel] : table) {
    for (Eigen::Index axis = 0; axis < 2; ++axis) {
      const double share = pixel[axis] / width;
      MappingStep row = MappingStep::Zero();
      row.segment<4>(4 * axis) = point.homogeneous() / point.z();
      row.segment<3>(8) = -share * Eigen::Vector3d(point.x(), point.y(), 1) / point.z();
      normal += row * row.transpose();
      right += share * row;
    }
  }
  const MappingStep p = normal.ldlt().solve(right);
  const Eigen::Vector3d third(p[8], p[9], 1);
  const double scale = width / third.norm();
  const Eigen::Vector3d first = scale * p.segment<3>(0);
  const Eigen::Vector3d second = scale * p.segment<3>(4);

  ColorMapping mapping = {Lens::pinhole(width, height, 1)};
  Lens& lens = mapping.lens;
  const Eigen::Vector3d z = third.normalized();
  const Eigen::Vector3d y = z.cross(second.cross(z)).normalized();
  const Eigen::Vector3d x = y.cross(z);
  lens.fx = first.dot(x);
  lens.fy = second.dot(y);
  lens.cx = first.dot(z);
  lens.cy = second.dot(z);
  mapping.color_from_depth.linear() << x.transpose(), y.transpose(), z.transpose();
  const double forward = p[10] / third.norm();
  mapping.color_from_depth.translation() << (scale * p[3] - lens.cx * forward) / lens.fx,
      (scale * p[7] - lens.cy * forward) / lens.fy, forward;
  return mapping;
}

ColorMapping stepped(ColorMapping mapping, const MappingStep& step) {
  mapping.color_from_depth = Eigen::Translation3d(step.segment<3>(3)) *
                             Eigen::AngleAxisd(step.head<3>().norm(), step.head<3>().normalized()) *
                             mapping.color_from_depth;
  Lens& lens = mapping.lens;
  const std::array values = {
      &lens.fx,           &lens.fy, &lens.cx, &lens.cy, &lens.distortion[0], &lens.distortion[1],
      &lens.distortion[4]};
  Eigen::Index next = 6;
  for (double* value : values) *value += step[next++];
  return mapping;
}

Eigen::Vector2d pixel_miss(const ColorMapping& mapping, const ColorCorrespondence& row) {
  return row.pixel - mapping.lens.pixel_of((mapping.color_from_depth * row.point).hnormalized());
}

/// Gauss-Newton on the first `unknowns`, over the rows that are not far off.
ColorMapping refined_mapping(ColorMapping mapping, std::span<const ColorCorrespondence> table,
                             int unknowns) {
  constexpr double kNudge = 1e-6;
  for (int iteration = 0; iteration < 20; ++iteration) {
    std::vector<double> misses;
    for (const ColorCorrespondence& row : table) misses.push_back(pixel_miss(mapping, row).norm());
    const double limit_px = std::max(2.0, 5 * median(misses));
    std::vector<ColorMapping> nudged;
    for (int k = 0; k < unknowns; ++k) {
      nudged.push_back(stepped(mapping, kNudge * MappingStep::Unit(k)));
    }
    MappingMatrix normal = 1e-9 * MappingMatrix::Identity();
    MappingStep right = MappingStep::Zero();
    double squares = 0;
    std::size_t used = 0;
    for (std::size_t i = 0; i < table.size(); ++i) {
      if (!(misses[i] <= limit_px)) continue;
      const Eigen::Vector2d miss = pixel_miss(mapping, table[i]);
      Eigen::Matrix<double, kMappingUnknowns, 2> slopes = decltype(slopes)::Zero();
      Eigen::Index k = 0;
      for (const ColorMapping& other : nudged) {
        slopes.row(k++) = (miss - pixel_miss(other, table[i])) / kNudge;
      }
      normal += slopes.lazyProduct(slopes.transpose());
      right += slopes * miss;
      squares += miss.squaredNorm();
      ++used;
    }
    mapping = stepped(mapping, normal.ldlt().solve(right));
    mapping.rms_px = std::sqrt(squares / static_cast<double>(used));
    mapping.left_out = table.size() - used;
  }
  return mapping;
}

}  // namespace

ColorMapping fit_color_mapping(std::span<const ColorCorrespondence> table, int width, int height) {
  require_volume(table);
  const ColorMapping pinhole =
      refined_mapping(linear_mapping(table, width, height), table, kPinholeUnknowns);
  const ColorMapping bent = refined_mapping(pinhole, table, kMappingUnknowns);
  const bool is_bent = pinhole.rms_px > 0.05 && bent.rms_px < pinhole.rms_px / 2;
  const ColorMapping& mapping = is_bent ? bent : pinhole;
  if (!(mapping.rms_px < 0.005 * width) || 5 * mapping.left_out > table.size()) {
    throw InputError(
        "no camera fits the points: the best is {:.0f} pixels off, without {} of them. Are the "
        "columns named right, and the rows all of one camera?",
        mapping.rms_px, mapping.left_out);
  }
  if (mapping.lens.fx <= 0 || mapping.lens.fy <= 0 || mapping.color_from_depth(1, 1) < -0.5) {
    throw InputError(
        "the pixels are a mirror image of the points. x and u must both go right, and y and v "
        "down.");
  }
  if (const double apart_m = mapping.color_from_depth.translation().norm(); apart_m > 1) {
    throw InputError("the two lenses come out {:.0f} m apart. Give the points in metres.", apart_m);
  }
  return mapping;
}

}  // namespace telemesh
