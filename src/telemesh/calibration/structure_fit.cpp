#include "telemesh/calibration/structure_fit.h"

#include <Eigen/Cholesky>

#include "telemesh/geometry/rasterizer.h"

namespace telemesh {
namespace {

// Against one reading. Depth cameras wear outlines away, so those count for less.
constexpr double kOutlineWeight = 0.3;
constexpr double kLandmarkWeight = 10;
constexpr int kOutlineReachPx = 4;

/// Least squares for a small turn about a centre, and a shift.
class SmallMotion {
 public:
  explicit SmallMotion(const Eigen::Vector3d& center) { center_ = center; }

  /// Asks that `point` move by `distance` along `direction`.
  void ask(const Eigen::Vector3d& point, const Eigen::Vector3d& direction, double distance,
           double weight) {
    Eigen::Vector<double, 6> row;
    row << (point - center_).cross(direction), direction;
    normal_ += weight * row * row.transpose();
    right_ += weight * distance * row;
  }

  [[nodiscard]] Eigen::Isometry3d solve() const {
    const Eigen::Vector<double, 6> step = normal_.ldlt().solve(right_);
    return Eigen::Translation3d(center_ + step.tail<3>()) *
           Eigen::AngleAxisd(step.head<3>().norm(), step.head<3>().normalized()) *
           Eigen::Translation3d(-center_);
  }

 private:
  Eigen::Vector3d center_;
  Eigen::Matrix<double, 6, 6> normal_ = 0.01 * Eigen::Matrix<double, 6, 6>::Identity();
  Eigen::Vector<double, 6> right_ = Eigen::Vector<double, 6>::Zero();
};

/// One step of the fit.
class StructureComparison {
 public:
  StructureComparison(const DepthScan& scan, const Raster& raster, float tolerance_m,
                      StructureFit& fit, SmallMotion& motion)
      : scan_(&scan), raster_(&raster), tolerance_m_(tolerance_m), fit_(&fit), motion_(&motion) {}

  /// `face` is the plane that the structure shows at this pixel, in the camera's frame.
  void compare_reading(int x, int y, const Eigen::Hyperplane<float, 3>& face) {
    const Eigen::Vector3f& point = scan_->points(x, y);
    if (point.z() == 0) return;
    const float distance = face.signedDistance(point);
    if (std::abs(distance) > tolerance_m_) {
      ++(distance > 0 ? fit_->hidden : fit_->seen_through);
      return;
    }
    const Eigen::Vector3f& normal = scan_->normals(x, y);
    const bool has_normal = normal.squaredNorm() > 0;
    if (has_normal && normal.dot(face.normal()) < 0.7F) return;
    ++fit_->agreeing;
    if (!has_normal) return;
    // A face that is seen at a slant is lit mostly by its neighbours, and reads too deep.
    const float share = distance / tolerance_m_;
    const float trust = (1 - share * share) * face.normal().dot(point.normalized());
    motion_->ask(point.cast<double>(), face.normal().cast<double>(), distance, trust * trust);
  }

  /// If the face ends between this pixel and the next, looks for where it ends in the scan.
  void compare_outline(int x, int y, int dx, int dy, const Eigen::Hyperplane<float, 3>& face) {
    const int reach = kOutlineReachPx + 1;
    if (!raster_->contains(x - reach * dx, y - reach * dy) ||
        !raster_->contains(x + reach * dx, y + reach * dy) || (*raster_)(x + dx, y + dy).hit()) {
      return;
    }
    ++fit_->outline;
    const auto point_at = [&](int step) { return scan_->points(x + step * dx, y + step * dy); };
    const auto is_on_face = [&](int step) {
      return point_at(step).z() > 0 && face.absDistance(point_at(step)) < tolerance_m_;
    };
    int last = reach;
    while (last >= -kOutlineReachPx && !is_on_face(last)) --last;
    if (last == reach || last < -kOutlineReachPx) return;
    // In the corner of a room a wall ends too, but what follows is in front of it.
    if (point_at(reach).z() > 0 && face.signedDistance(point_at(reach)) > 0) return;
    ++fit_->outline_found;
    // A hole may be a dark spot, unless something well behind follows it.
    const Eigen::Vector3f point = point_at(last);
    if (point_at(reach).z() < point.z() + 4 * tolerance_m_) return;
    const Eigen::Vector3d across =
        Eigen::Vector3d(dx, dy, -(dx * point.x() + dy * point.y()) / point.z()).normalized();
    motion_->ask(point.cast<double>(), across, last * point.z() / scan_->lens.fx, kOutlineWeight);
  }

 private:
  const DepthScan* scan_;
  const Raster* raster_;
  float tolerance_m_;
  StructureFit* fit_;
  SmallMotion* motion_;
};

std::vector<Eigen::Hyperplane<float, 3>> faces_in_camera(
    const Mesh& mesh, const Eigen::Isometry3f& camera_from_mesh) {
  std::vector<Eigen::Hyperplane<float, 3>> faces;
  for (const Triangle& triangle : mesh.triangles) {
    const Eigen::Vector3f corner = camera_from_mesh * mesh.positions[triangle[0]];
    const Eigen::Vector3f normal =
        camera_from_mesh.linear() * mesh.area_normal(triangle).normalized();
    faces.emplace_back(normal.dot(corner) > 0 ? Eigen::Vector3f(-normal) : normal, corner);
  }
  return faces;
}

}  // namespace

bool StructureFit::is_convincing() const {
  constexpr int kLeastPixels = 200;
  const int read = agreeing + hidden + seen_through;
  return agreeing >= kLeastPixels && agreeing > 0.7 * read && seen_through < 0.1 * read &&
         outline_found > 0.5 * outline && share_in_view >= 0.5;
}

StructureFit fit_structure(const Mesh& structure, const DepthScan& scan,
                           const Eigen::Isometry3d& camera_from_structure,
                           std::span<const float> tolerances_m,
                           std::span<const Landmark> landmarks) {
  const Eigen::Vector3d center = bounding_box(structure.positions).center().cast<double>();
  Rasterizer rasterizer(4);
  StructureFit fit = {camera_from_structure};
  for (const float tolerance_m : tolerances_m) {
    const Eigen::Isometry3d pose = fit.camera_from_structure;
    fit = {pose};
    const Raster& raster = rasterizer.draw(structure, {scan.lens, pose.cast<float>()});
    const auto faces = faces_in_camera(structure, pose.cast<float>());
    SmallMotion motion(pose * center);
    StructureComparison comparison(scan, raster, tolerance_m, fit, motion);
    for (int y = 0; y < raster.height(); ++y) {
      for (int x = 0; x < raster.width(); ++x) {
        if (!raster(x, y).hit()) continue;
        const auto& face = faces[raster(x, y).triangle];
        comparison.compare_reading(x, y, face);
        for (const auto& [dx, dy] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
          comparison.compare_outline(x, y, dx, dy, face);
        }
      }
    }
    for (const Landmark& landmark : landmarks) {
      const Eigen::Vector3d point = pose * landmark.on_structure;
      for (int axis = 0; axis < 3; ++axis) {
        motion.ask(point, Eigen::Vector3d::Unit(axis), (landmark.in_camera - point)[axis],
                   kLandmarkWeight);
      }
    }
    fit.camera_from_structure = motion.solve() * pose;
  }
  const Projector projector({scan.lens, fit.camera_from_structure.cast<float>()});
  const auto is_in_view = [&](const Eigen::Vector3f& point) {
    return projector.project_inside(point).has_value();
  };
  fit.share_in_view = static_cast<double>(std::ranges::count_if(structure.positions, is_in_view)) /
                      static_cast<double>(structure.positions.size());
  return fit;
}

StructureFit settle_structure(const Mesh& structure, const DepthScan& scan,
                              const Eigen::Isometry3d& camera_from_structure,
                              std::span<const Landmark> landmarks) {
  const Eigen::Vector3d center = bounding_box(structure.positions).center().cast<double>();
  const auto distance_m = static_cast<float>((camera_from_structure * center).norm());
  std::vector<float> tolerances_m(12, 1.5F * surface_tolerance_m(distance_m));
  tolerances_m[0] *= 2;
  tolerances_m[1] *= 1.5F;
  return fit_structure(structure, scan, camera_from_structure, tolerances_m, landmarks);
}

}  // namespace telemesh
